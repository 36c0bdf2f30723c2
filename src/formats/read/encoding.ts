import { fail, show } from '../../errors.js';
import { note, type Reading } from './options.js';

/** The encoding that the first bytes declare or give away, and the length of their byte-order mark. */
export function sniffEncoding(
  head: Uint8Array,
  reading: Reading,
): [encoding: string | undefined, mark: number] {
  const [a, b, c, d] = head;
  if (a === 0xef && b === 0xbb && c === 0xbf) return ['utf-8', 3];
  if ((a === 0xff && b === 0xfe && c === 0 && d === 0) || (a === 0 && b === 0 && c === 0xfe && d === 0xff)) {
    fail('UNSUPPORTED_FORMAT', 'These bytes are UTF-32 text. Save it as UTF-8.');
  }
  if (a === 0xff && b === 0xfe) return ['utf-16le', 2];
  if (a === 0xfe && b === 0xff) return ['utf-16be', 2];
  const { encoding } = reading.options;
  if (encoding !== undefined) return [new TextDecoder(encoding).encoding, 0];
  const guess =
    a && b === 0 && c && d === 0 ? 'utf-16le' : a === 0 && b && c === 0 && d ? 'utf-16be' : undefined;
  if (guess) note(reading, 'encoding', `Read as ${guess}. If that is wrong, pass encoding.`);
  return [guess, 0];
}

/** Turns chunks in an encoding into UTF-8. Call it with no chunk at the end. */
export function transcoder(encoding: string): (chunk?: Uint8Array) => Uint8Array {
  const decoder = new TextDecoder(encoding, { fatal: true });
  const encoder = new TextEncoder();
  return (chunk) => {
    try {
      return encoder.encode(decoder.decode(chunk, { stream: chunk !== undefined }));
    } catch {
      return fail(
        'MALFORMED_INPUT',
        `The bytes are not valid ${encoding}. Check that the file is whole, or pass its encoding.`,
      );
    }
  };
}

export type Decode = (bytes: Uint8Array) => string;

/** One character for each byte, so that a position in the text is a position in the bytes. */
export function decodeWestern(bytes: Uint8Array): string {
  // Without `stream`, some versions of Node read this encoding as Latin-1 and lose the euro sign.
  return (western ??= new TextDecoder('windows-1252')).decode(bytes, { stream: true });
}
let western: TextDecoder | undefined;

/** Decodes cells as UTF-8. Unless that is `certain`, a file with no valid UTF-8 beyond ASCII is Windows-1252. */
export function cellDecoder(reading: Reading, certain: boolean): Decode {
  const utf8 = new TextDecoder('utf-8', { ignoreBOM: true });
  let sawUtf8 = false;
  let legacy: string | undefined;
  return (bytes) => {
    let text = utf8.decode(bytes);
    // A replacement character may also have been in the file, as these three bytes.
    if (text.includes('\ufffd') && text.split('\ufffd').length !== decodeWestern(bytes).split('ï¿½').length) {
      if (certain)
        fail('MALFORMED_INPUT', `${show(text)} is not valid UTF-8. Mend it, or pass the file's encoding.`);
      // Western bytes can be valid UTF-8 by chance, but do not then spell Western letters or punctuation.
      sawUtf8 ||= /[\xa0-\xff\u2000-\u20ff]/.test(text);
      text = decodeWestern(bytes);
      // Western words do not have so many accents in a row; Cyrillic, Greek and Asian code pages do.
      if (/[\x80-\uffff]{4}/.test(text)) {
        fail(
          'AMBIGUOUS_INPUT',
          `${show(text)} is neither UTF-8 nor Western text. Pass encoding, such as 'windows-1251' or 'shift_jis'.`,
        );
      }
      if (!legacy)
        note(
          reading,
          'encoding',
          `Not UTF-8, so read as windows-1252: ${show(text)}. If that is wrong, pass encoding.`,
        );
      legacy = text;
    } else if (text.length < bytes.length) sawUtf8 = true;
    if (sawUtf8 && legacy) {
      fail(
        'AMBIGUOUS_INPUT',
        `Some of the file is UTF-8, but ${show(legacy)} is not. Mend it, or pass encoding.`,
      );
    }
    return text;
  };
}
