import {
  lengthOf,
  numberColumn,
  numbersOf,
  objectColumn,
  textColumn,
  type Column,
  type ObjectColumn,
  type TextColumn,
} from './column.js';
import { DictionaryBuilder } from './dictionary.js';
import { gatherIntegers, trimText } from './gather.js';

/** One or more columns of the same kind, end to end. */
export function concatColumns(parts: readonly Column[]): Column {
  if (parts.length === 1) return parts[0];
  if (parts[0].kind === 'object') return objectColumn(parts.flatMap((part) => (part as ObjectColumn).values));
  const length = parts.reduce((total, part) => total + lengthOf(part), 0);
  if (parts[0].kind === 'number') return numberColumn(fill(new Float64Array(length), parts.map(numbersOf)));

  const texts = parts as readonly TextColumn[];
  const shared = texts[0].dictionary;
  if (texts.every((part) => part.dictionary === shared)) {
    const codes = texts.map((part) => part.codes);
    return textColumn(fill(new Int32Array(length), codes), shared);
  }
  const merged = new DictionaryBuilder();
  const recoded = texts.map(trimText).map(({ codes, dictionary }) => {
    const newCodes = Int32Array.from(dictionary.values, (text) => merged.intern(text));
    return gatherIntegers(newCodes, codes, 0);
  });
  return textColumn(fill(new Int32Array(length), recoded), merged.finish());
}

/** Writes `parts` into `out`, end to end. */
export function fill<T extends Float64Array | Int32Array | Uint8Array>(out: T, parts: readonly T[]): T {
  let offset = 0;
  for (const part of parts) {
    out.set(part, offset);
    offset += part.length;
  }
  return out;
}
