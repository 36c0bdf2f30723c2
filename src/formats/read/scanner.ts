import { HASH_FACTOR, HASH_SEED, type ByteTable } from './byte-table.js';
import { PLAIN, type Block } from './raw-column.js';

// The hot loop of loading delimited text. It takes the cells that clean files are made of, and stops at any other.

export const LF = 10;
export const CR = 13;
export const SPACE = 32;
export const QUOTE = 34;
const MINUS = 45;
const POINT = 46;
const ZERO = 48;

export const SKIPPED = 0;
export const CODED = 1;
export const NUMERIC = 2;
/** Past the last column, where every cell needs a closer look. */
export const SURPLUS = 3;

/** Where the cells of one column go. All lanes have one shape, which keeps the loop monomorphic. */
export interface Lane {
  readonly mode: number;
  readonly table: ByteTable;
  block: Block;
}

/** The start of the next cell. */
export interface Cursor {
  position: number;
  column: number;
  /** The row's place in the lanes' blocks. */
  at: number;
  rowStart: number;
}

// Up to 15 digits and these powers are exact doubles, so one division rounds correctly.
const POWERS = Float64Array.from({ length: 16 }, (_, power) => Number(`1e${power}`));

/**
 * Moves the cursor over plain numbers, text that holds no quote or line end, and the ends of full rows, until
 * `room` rows are in the blocks. The cell it stops at is unread. `bytes[end]` must be a line feed, and
 * `bytes[end - 1]` no carriage return.
 */
export function scan(
  bytes: Uint8Array,
  end: number,
  separator: number,
  lanes: readonly Lane[],
  room: number,
  cursor: Cursor,
): void {
  const last = lanes.length - 2;
  let { position, column, at, rowStart } = cursor;
  while (at < room) {
    const lane = lanes[column];
    const { mode } = lane;
    let p = position;
    let byte = bytes[p];

    if (mode === NUMERIC) {
      const negative = byte === MINUS;
      if (negative) byte = bytes[++p];
      const first = p;
      let digits = 0;
      for (; (byte - ZERO) >>> 0 < 10; byte = bytes[++p]) digits = digits * 10 + (byte - ZERO);
      const whole = p - first;
      let decimals = 0;
      if (byte === POINT) {
        for (byte = bytes[++p]; (byte - ZERO) >>> 0 < 10; byte = bytes[++p])
          digits = digits * 10 + (byte - ZERO);
        decimals = p - first - whole - 1;
        if (decimals === 0 || whole + decimals > 15) break;
        digits /= POWERS[decimals];
      }
      if (p === end || (byte !== separator && byte !== LF && byte !== CR)) break;
      if (p === position) lane.block.shapes[at] = 0;
      else if (whole === 0 || whole > 15 || (whole > 1 && bytes[first] === ZERO)) break;
      else {
        lane.block.values[at] = negative ? -digits : digits;
        lane.block.shapes[at] = PLAIN + decimals;
      }
    } else {
      if (byte === SPACE || mode === SURPLUS) break;
      const quoted = byte === QUOTE;
      const closer = quoted ? QUOTE : separator;
      if (quoted) byte = bytes[++p];
      const first = p;
      let hash = HASH_SEED;
      for (; byte !== closer && (byte > CR || (byte !== LF && byte !== CR)); byte = bytes[++p]) {
        hash = Math.imul(hash ^ byte, HASH_FACTOR);
      }
      const stop = p;
      if (quoted) {
        if (byte !== QUOTE) break;
        byte = bytes[++p];
        if (byte !== separator && byte !== LF && byte !== CR) break;
      }
      if (p === end) break;
      if (mode === CODED)
        lane.block.codes[at] = p === position ? 0 : lane.table.intern(bytes, first, stop, hash);
    }

    if (byte === separator) {
      column++;
      position = p + 1;
    } else {
      // A short row, or one of separators alone.
      if (column !== last || p - rowStart === last) break;
      rowStart = position = p + (byte === CR && bytes[p + 1] === LF ? 2 : 1);
      column = 0;
      at++;
    }
  }
  cursor.position = position;
  cursor.column = column;
  cursor.at = at;
  cursor.rowStart = rowStart;
}
