import { fail } from '../errors.js';
import { TYPE, type ArrowType, type Chunk } from './shape.js';

// Every look into a chunk's buffers starts here, where their sizes are checked.

export function damaged(problem: string): never {
  return fail('MALFORMED_INPUT', `The Arrow data is damaged: ${problem}. Write or fetch it again.`);
}

interface ArrayKind<T> {
  new (buffer: ArrayBuffer, byteOffset: number, length: number): T;
  readonly BYTES_PER_ELEMENT: number;
}

const NOTHING = new Uint8Array(0);

/** The first `count` items of a buffer. Shares its memory, unless they start at an address that does not suit them. */
export function itemsOf<T>(Kind: ArrayKind<T>, source: ArrayBufferView | undefined, count: number): T {
  const { buffer, byteOffset, byteLength } = source ?? NOTHING;
  const size = count * Kind.BYTES_PER_ELEMENT;
  if (!(size >= 0 && size <= byteLength)) damaged(`a buffer of ${byteLength} bytes should have ${size}`);
  return byteOffset % Kind.BYTES_PER_ELEMENT === 0
    ? new Kind(buffer as ArrayBuffer, byteOffset, count)
    : new Kind(new Uint8Array(buffer, byteOffset, size).slice().buffer, 0, count);
}

export const bytesOf = (source: ArrayBufferView | undefined): Uint8Array =>
  itemsOf(Uint8Array, source, source?.byteLength ?? 0);

export type Bits = (row: number) => boolean;

export function bitsOf({ offset, length }: Chunk, source: ArrayBufferView | undefined): Bits {
  const bytes = itemsOf(Uint8Array, source, length && Math.ceil((offset + length) / 8));
  return (row) => (bytes[(offset + row) >>> 3] & (1 << ((offset + row) & 7))) !== 0;
}

/** Tells which rows have a value; `undefined` when all do. */
export function presenceOf(chunk: Chunk): Bits | undefined {
  return chunk.nullCount === 0 ? undefined : bitsOf(chunk, chunk.nullBitmap);
}

/** True when no row has a value. apache-arrow pads a short column with such chunks, and gives them only a bitmap. */
export function isBlank(chunk: Chunk): boolean {
  if (chunk.nullCount !== chunk.length || !chunk.nullBitmap?.length) return false;
  const isPresent = bitsOf(chunk, chunk.nullBitmap);
  for (let row = 0; row < chunk.length; row++) if (isPresent(row)) return false;
  return true;
}

const WORD = 2 ** 32;
const SIGNED: Record<number, ArrayKind<ArrayLike<number>>> = { 8: Int8Array, 16: Int16Array, 32: Int32Array };
const UNSIGNED: typeof SIGNED = { 8: Uint8Array, 16: Uint16Array, 32: Uint32Array };

/** Integers of any width. One past 2^53 comes out rounded, and so is not a safe integer. */
export function integersOf(
  source: ArrayBufferView | undefined,
  count: number,
  { bitWidth = 64, isSigned = true }: Pick<ArrowType, 'bitWidth' | 'isSigned'>,
): ArrayLike<number> {
  if (bitWidth !== 64) {
    const Kind = (isSigned ? SIGNED : UNSIGNED)[bitWidth] ?? damaged(`an integer has ${bitWidth} bits`);
    return itemsOf(Kind, source, count);
  }
  const words = itemsOf(Int32Array, source, 2 * count);
  const out = new Float64Array(count);
  for (let i = 0; i < count; i++) {
    const high = words[2 * i + 1];
    out[i] = (isSigned ? high : high >>> 0) * WORD + (words[2 * i] >>> 0);
  }
  return out;
}

const LARGE: readonly number[] = [TYPE.LargeBinary, TYPE.LargeUtf8, TYPE.LargeList];

/** Where each row starts and the last one ends, checked to rise and to stay within `size`. */
export function offsetsOf({ type, length, valueOffsets }: Chunk, size: number): ArrayLike<number> {
  if (length === 0) return [0];
  const offsets = integersOf(valueOffsets, length + 1, { bitWidth: LARGE.includes(type.typeId) ? 64 : 32 });
  let row = 0;
  while (row < length && offsets[row] <= offsets[row + 1]) row++;
  if (row < length || offsets[0] < 0 || offsets[length] > size)
    damaged('an offset points outside its values');
  return offsets;
}

/** Hands the bytes of a row to `use`, with no copy and no object made. */
export type Spans<T> = (row: number) => T;
type SpanUser<T> = (bytes: Uint8Array, start: number, end: number) => T;

const VIEW_BYTES = 16;
const LONGEST_INLINE = 12;

/** For text and binary in any of their layouts. Ask only for rows that have a value. */
export function spansOf<T>(chunk: Chunk, use: SpanUser<T>): Spans<T> {
  const { type, length, values, variadicBuffers = [] } = chunk;
  const bytes = bytesOf(values);
  if (type.typeId === TYPE.FixedSizeBinary) {
    const { byteWidth = 0 } = type;
    const fixed = itemsOf(Uint8Array, values, length * byteWidth);
    return (row) => use(fixed, row * byteWidth, (row + 1) * byteWidth);
  }
  if (type.typeId !== TYPE.Utf8View && type.typeId !== TYPE.BinaryView) {
    const offsets = offsetsOf(chunk, bytes.length);
    return (row) => use(bytes, offsets[row], offsets[row + 1]);
  }
  // A view is four words: the size, then either the bytes themselves or a prefix, a buffer and a place in it.
  const words = itemsOf(Uint32Array, values, 4 * length);
  return (row) => {
    const size = words[4 * row];
    if (size <= LONGEST_INLINE) return use(bytes, row * VIEW_BYTES + 4, row * VIEW_BYTES + 4 + size);
    const buffer = variadicBuffers[words[4 * row + 2]];
    const start = words[4 * row + 3];
    if (!buffer || start + size > buffer.length) damaged('a view points outside its values');
    return use(buffer, start, start + size);
  };
}
