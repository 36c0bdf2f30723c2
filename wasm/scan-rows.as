// AssemblyScript. `node wasm/build.js` compiles it into src/formats/read/simd/binary.ts.
//
// Scans whole rows of clean delimited text, sixteen bytes at a time. It takes a subset of the cells that
// src/formats/read/scanner.ts takes and gives the same results; at any other it stops, before that row.

/** Gives the code of a text that the cache does not hold. The places are addresses. */
@external('env', 'intern')
declare function intern(column: i32, start: usize, end: usize): i32;

const LF = 10;
const CR = 13;
const SPACE = 32;
const QUOTE = 34;
const MINUS = 45;
const POINT = 46;
const ZERO = 48;

const CODED = 1;
const NUMERIC = 2;
const PLAIN = 16;

/** A slot of the cache is the text, padded with zeros to this length, then its column and length, then its code. */
const CACHED_BYTES = 24;
const PROBES = 4;

/** The caller writes the powers of ten at address 0, and each column's mode after them. */
const MODES: usize = 128;
/** The caller reads here where scanning stopped. */
export let stoppedAt: usize = 0;

@inline
function places(): v128 {
  return i8x16(0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15);
}

/** The first byte from `start` on that is `closer` or a line end. */
@inline
function find(start: usize, closer: v128): usize {
  let at = start - 16;
  let found = 0;
  do {
    const bytes = v128.load((at += 16));
    const lineEnds = v128.or(i8x16.eq(bytes, i8x16.splat(<i8>LF)), i8x16.eq(bytes, i8x16.splat(<i8>CR)));
    found = i8x16.bitmask(v128.or(lineEnds, i8x16.eq(bytes, closer)));
  } while (!found);
  return at + ctz(found);
}

/** Stores a whole number of up to four digits, as most are, by arithmetic on one word. Returns false for any other cell. */
@inline
function storeShortNumber(start: usize, end: usize, value: usize, shape: usize): bool {
  const length = <u32>(end - start);
  if (length > 4) return false;
  const word = load<u32>(start) ^ 0x30303030;
  const digits = word << ((4 - length) << 3);
  const isNotDigit = (digits | (digits + 0x06060606)) & 0xf0f0f0f0;
  if (isNotDigit | (<u32>(length > 1) & <u32>((word & 0xff) == 0))) return false;
  const twos = ((digits * 0x0a01) >> 8) & 0x00ff00ff;
  store<f64>(value, <f64>(<i32>((twos * 0x00640001) >> 16)));
  store<u8>(shape, PLAIN);
  return true;
}

/** Stores a plain number of up to 15 digits and its shape. Returns false for any other cell. */
@inline
function storeNumber(start: usize, end: usize, value: usize, shape: usize): bool {
  const isNegative = load<u8>(start) == MINUS;
  const first = start + <usize>isNegative;
  const length = <i32>(end - first);
  if (length > 16) return false;
  const digits = i8x16.sub(v128.load(first), i8x16.splat(<i8>ZERO));
  const others = ~i8x16.bitmask(i8x16.lt_u(digits, i8x16.splat(10))) & ((1 << length) - 1);
  const whole = ctz(others | (1 << length));
  const count = length - <i32>(others != 0);
  const decimals = count - whole;
  const isBadPoint = others != 0 && ((others & (others - 1)) != 0 || decimals == 0 || load<u8>(first + whole) != POINT);
  if (<i32>isBadPoint | <i32>(whole == 0) | <i32>(count > 15) | (<i32>(whole > 1) & <i32>(load<u8>(first) == ZERO))) return false;

  // Close the gap that the point leaves and push the digits to the right; then join neighbours, three times over.
  const wanted = i8x16.add(places(), i8x16.splat(<i8>(count - 16)));
  const aligned = i8x16.swizzle(digits, i8x16.sub(wanted, i8x16.ge_s(wanted, i8x16.splat(<i8>whole))));
  const twos = i16x8.shr_u(i16x8.mul(aligned, i16x8.splat(0x0a01)), 8);
  const fours = i32x4.dot_i16x8_s(twos, i32x4.splat(0x00010064));
  const eights = i32x4.dot_i16x8_s(i16x8.narrow_i32x4_s(fours, fours), i32x4.splat(0x00012710));
  const integer = <i64>i32x4.extract_lane(eights, 0) * 100_000_000 + <i64>i32x4.extract_lane(eights, 1);
  const magnitude = <f64>integer / load<f64>(decimals << 3);
  store<u64>(value, reinterpret<u64>(magnitude) | (<u64>isNegative << 63));
  store<u8>(shape, PLAIN + decimals);
  return true;
}

@inline
function codeOf(column: i32, start: usize, end: usize, cache: usize, cacheBits: i32): i32 {
  const length = <i32>(end - start);
  if (length > CACHED_BYTES) return intern(column, start, end);
  const head = v128.and(v128.load(start), i8x16.lt_s(places(), i8x16.splat(<i8>length)));
  const tail: u64 = length > 16 ? load<u64>(start, 16) << (<u64>(CACHED_BYTES - length) << 3) : 0;
  // One is added so that no key looks like an empty slot.
  const tag = ((column + 1) << 5) | length;
  let hash = (<u64>i64x2.extract_lane(head, 0) + <u64>tag) * 0x9e3779b97f4a7c15;
  hash = (hash ^ (hash >> 32) ^ <u64>i64x2.extract_lane(head, 1) ^ rotl<u64>(tail, 29)) * 0xbf58476d1ce4e5b9;
  let slot = cache + (<usize>(hash >> <u64>(64 - cacheBits)) << 5);
  for (let probe = 1; ; probe++, slot += 32) {
    const held = load<i32>(slot, 24);
    if (held == tag && !v128.any_true(v128.xor(v128.load(slot), head)) && load<u64>(slot, 16) == tail) return load<i32>(slot, 28);
    if (held == 0 || probe == PROBES) break;
  }
  const code = intern(column, start, end);
  v128.store(slot, head);
  store<u64>(slot, tail, 16);
  store<i32>(slot, tag, 24);
  store<i32>(slot, code, 28);
  return code;
}

/**
 * Returns the number of rows read, at most `room`. The byte at `end` must be a line feed. Each column writes to
 * `laneBytes` of its own from `lanes` on: codes, or values and then, `shapesAt` further, their shapes.
 */
export function scanRows(
  start: usize,
  end: usize,
  separator: i32,
  width: i32,
  room: i32,
  lanes: usize,
  laneBytes: usize,
  shapesAt: usize,
  cache: usize,
  cacheBits: i32,
): i32 {
  const separators = i8x16.splat(<i8>separator);
  stoppedAt = start;
  for (let row = 0; row < room; row++, stoppedAt = start) {
    let position = start;
    let lane = lanes;
    for (let column = 0; ; column++, lane += laneBytes) {
      const mode = <i32>load<u8>(MODES + column);
      let stop = find(position, separators);
      if (mode == NUMERIC) {
        if (stop >= end) return row;
        const value = lane + (row << 3);
        const shape = lane + shapesAt + row;
        if (stop == position) store<u8>(shape, 0);
        else if (!storeShortNumber(position, stop, value, shape) && !storeNumber(position, stop, value, shape)) return row;
      } else {
        const opener = <i32>load<u8>(position);
        let first = position;
        let last = stop;
        if (opener == SPACE) return row;
        if (opener == QUOTE) {
          last = find(++first, i8x16.splat(<i8>QUOTE));
          stop = last + 1;
          const next = <i32>load<u8>(stop);
          if (load<u8>(last) != QUOTE || (next != separator && next != LF && next != CR)) return row;
        }
        if (stop >= end) return row;
        if (mode == CODED) store<i32>(lane + (row << 2), stop == position ? 0 : codeOf(column, first, last, cache, cacheBits));
      }
      position = stop + 1;
      const closer = <i32>load<u8>(stop);
      if (column == width - 1) {
        // A long row, or one of separators alone.
        if (closer == separator || stop - start == <usize>column) return row;
        start = position + <usize>(closer == CR && load<u8>(position) == LF);
        break;
      }
      if (closer != separator) return row;
    }
  }
  return room;
}
