import { textColumn, type TextColumn } from '../columns/column.js';
import { Dictionary } from '../columns/dictionary.js';
import { fail, show } from '../errors.js';
import { ByteTable, hashBytes } from '../formats/read/byte-table.js';
import type { Task } from '../formats/read/task.js';
import { checkLimit, type Limits } from '../limits.js';
import { damaged, integersOf, isBlank, presenceOf, spansOf, type Bits, type Spans } from './buffers.js';
import type { Chunk } from './shape.js';

const STRETCH = 1 << 14;
const UTF8 = new TextDecoder('utf-8', { fatal: true, ignoreBOM: true });

export function decodeText(bytes: Uint8Array, name: string, limits: Limits): string {
  if (bytes.length > limits.cellBytes) checkLimit(limits, 'cellBytes', bytes.length, `Field ${show(name)}`);
  try {
    return UTF8.decode(bytes);
  } catch {
    return fail(
      'MALFORMED_INPUT',
      `Field ${show(name)} holds text that is not UTF-8. Write the column again, as Binary if it is not text.`,
    );
  }
}

/** Reads text in any layout, or dictionaries of it. A string is made once for each distinct text. */
export function* readTexts(chunks: readonly Chunk[], name: string, limits: Limits): Task<TextColumn> {
  const texts: (string | null)[] = [null];
  const table = new ByteTable((bytes) => texts.push(decodeText(bytes, name, limits)));
  const intern = (bytes: Uint8Array, start: number, end: number) =>
    table.intern(bytes, start, end, hashBytes(bytes, start, end));
  const coderOf = (chunk: Chunk) => spansOf(chunk, intern);

  // Batches mostly repeat the last dictionary or add to it, so only its new parts are read.
  const parts: Chunk[] = [];
  const recoded: number[] = [];
  function* follow(dictionary: readonly Chunk[]): Task {
    if (parts.some((part, i) => part !== dictionary[i])) parts.length = recoded.length = 0;
    for (const part of dictionary.slice(parts.length)) {
      const [isPresent, codeAt] = [presenceOf(part), coderOf(part)];
      for (let row = 0; row < part.length; row++) {
        recoded.push(!isPresent || isPresent(row) ? codeAt(row) : 0);
        if (row % STRETCH === 0) yield;
      }
      parts.push(part);
    }
  }

  const codes = new Int32Array(chunks.reduce((total, { length }) => total + length, 0));
  let first = 0;
  for (const chunk of chunks) {
    const { type, length } = chunk;
    const out = codes.subarray(first, (first += length));
    if (isBlank(chunk)) continue;
    const isPresent = presenceOf(chunk);
    if (type.indices) {
      yield* follow(chunk.dictionary?.data ?? []);
      recode(out, integersOf(chunk.values, length, type.indices), recoded, isPresent);
      yield;
      continue;
    }
    const codeAt = coderOf(chunk);
    for (let start = 0; start < length; start += STRETCH) {
      encode(out, start, Math.min(length, start + STRETCH), codeAt, isPresent);
      yield;
    }
  }
  return textColumn(codes, new Dictionary(texts));
}

function encode(out: Int32Array, start: number, end: number, codeAt: Spans<number>, isPresent?: Bits): void {
  for (let row = start; row < end; row++) if (!isPresent || isPresent(row)) out[row] = codeAt(row);
}

function recode(out: Int32Array, indices: ArrayLike<number>, recoded: number[], isPresent?: Bits): void {
  for (let row = 0; row < out.length; row++) {
    if (!isPresent || isPresent(row)) out[row] = recoded[indices[row]] ?? outsideDictionary();
  }
}

export const outsideDictionary = (): never => damaged('an index points outside its dictionary');
