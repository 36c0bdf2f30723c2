import { isPlainObject } from '../arguments.js';
import { fail } from '../errors.js';
import { parseJson } from '../formats/read/json.js';
import { encodingOf } from './detect.js';

const isFeature = (value: unknown) => isPlainObject(value) && value.type === 'Feature' && 'geometry' in value;

function tryParse(text: string): unknown {
  try {
    return parseJson(text);
  } catch {
    return undefined;
  }
}

/**
 * Reads a feature collection, a feature, or one feature on each line. Gives `undefined` for anything else, broken
 * JSON included: the reader of text says where that goes wrong.
 */
export function parseGeoJSON(bytes: Uint8Array, encoding: string | undefined): object | undefined {
  let text: string;
  try {
    text = new TextDecoder(encodingOf(bytes, encoding), { fatal: true }).decode(bytes);
  } catch (error) {
    return error instanceof TypeError
      ? fail('AMBIGUOUS_INPUT', `The GeoJSON is not ${encoding ?? 'UTF-8'}. Pass the encoding that it has.`)
      : fail(
          'LIMIT_EXCEEDED',
          'The GeoJSON is too long for one string. Split it, or convert it to GeoParquet.',
        );
  }
  const whole = tryParse(text);
  if (isPlainObject(whole) && whole.type === 'FeatureCollection') return whole;
  const features: unknown[] = [];
  for (const line of whole === undefined ? text.trim().split(/[\r\n]\s*/) : [text]) {
    const feature = whole ?? tryParse(line);
    if (!isFeature(feature)) return undefined;
    features.push(feature);
  }
  return { type: 'FeatureCollection', features };
}
