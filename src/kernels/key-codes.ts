import { inBlocks, untilStopped } from '../columns/blocks.js';
import type { Column, NumberColumn, TextColumn } from '../columns/column.js';
import { groupNumbers } from './hash.js';

/** A key as small integers: rows with equal cells have equal codes, all below `size`. */
export interface Codes {
  readonly codes: Int32Array;
  readonly size: number;
  /** True when no column owns the array, so that it can be overwritten. */
  readonly scratch: boolean;
}

const LARGEST_CODE = 2 ** 31 - 1;

/** Packs key columns into as few 32-bit words as hold them. Each column is one more digit, above those before. */
export function encodeKeys(columns: readonly Column[]): Codes[] {
  const words: Codes[] = [];
  for (const column of columns as readonly (NumberColumn | TextColumn)[]) {
    const last = words.at(-1);
    let packed = last && column.kind === 'number' ? withNaturals(last, column.values) : undefined;
    if (!packed) {
      const alone = encode(column);
      packed = last && withCodes(last, alone);
      if (!packed) words.push(alone);
    }
    if (packed) words[words.length - 1] = packed;
  }
  return words;
}

function encode(column: NumberColumn | TextColumn): Codes {
  if (column.kind === 'text') return { codes: column.codes, size: column.dictionary.size, scratch: false };
  const { values } = column;
  const naturals = withNaturals({ codes: new Int32Array(values.length), size: 1, scratch: true }, values);
  if (naturals) return naturals;
  const { ids, count } = groupNumbers(values);
  return { codes: ids, size: count, scratch: true };
}

function withCodes(low: Codes, high: Codes): Codes | undefined {
  if (low.size * high.size > LARGEST_CODE) return undefined;
  const codes = low.scratch ? low.codes : high.scratch ? high.codes : new Int32Array(low.codes.length);
  inBlocks(codes.length, (start, end) => addCodes(low.codes, high.codes, low.size, codes, start, end));
  return { codes, size: low.size * high.size, scratch: true };
}

function addCodes(
  lows: Int32Array,
  highs: Int32Array,
  unit: number,
  codes: Int32Array,
  row: number,
  end: number,
): void {
  for (; row + 4 <= end; row += 4) {
    const a = lows[row] + Math.imul(highs[row], unit);
    const b = lows[row + 1] + Math.imul(highs[row + 1], unit);
    const c = lows[row + 2] + Math.imul(highs[row + 2], unit);
    const d = lows[row + 3] + Math.imul(highs[row + 3], unit);
    codes[row] = a;
    codes[row + 1] = b;
    codes[row + 2] = c;
    codes[row + 3] = d;
  }
  for (; row < end; row++) codes[row] = lows[row] + Math.imul(highs[row], unit);
}

/** Adds the digit value + 1, or 0 for missing. Gives up, leaving `low` as it was, unless all are small naturals. */
function withNaturals(low: Codes, values: Float64Array): Codes | undefined {
  const { size: unit, codes: lows } = low;
  const room = Math.floor(LARGEST_CODE / unit) - 1;
  if (room < 2) return undefined;
  const bits = { allowed: 0x1fffffff >>> Math.max(0, Math.clz32(room) - 2), seen: 0 };
  const codes = low.scratch ? lows : new Int32Array(lows.length);
  const stop = untilStopped(codes.length, (start, end) =>
    addNaturals(lows, values, unit, codes, bits, start, end),
  );
  if (stop === codes.length) return { codes, size: unit * (bits.seen + 2), scratch: true };
  for (let row = 0; row < stop; row++) codes[row] %= unit;
  return undefined;
}

function addNaturals(
  lows: Int32Array,
  values: Float64Array,
  unit: number,
  codes: Int32Array,
  bits: { readonly allowed: number; seen: number },
  row: number,
  end: number,
): number {
  const { allowed } = bits;
  let { seen } = bits;
  for (; row + 4 <= end; row += 4) {
    const a = values[row] & allowed;
    const b = values[row + 1] & allowed;
    const c = values[row + 2] & allowed;
    const d = values[row + 3] & allowed;
    if (a !== values[row] || b !== values[row + 1] || c !== values[row + 2] || d !== values[row + 3]) break;
    seen |= a | b | c | d;
    codes[row] = lows[row] + Math.imul(a + 1, unit);
    codes[row + 1] = lows[row + 1] + Math.imul(b + 1, unit);
    codes[row + 2] = lows[row + 2] + Math.imul(c + 1, unit);
    codes[row + 3] = lows[row + 3] + Math.imul(d + 1, unit);
  }
  for (; row < end; row++) {
    const value = values[row];
    const natural = value & allowed;
    if (natural !== value && value === value) break;
    seen |= natural;
    codes[row] = lows[row] + (natural === value ? Math.imul(natural + 1, unit) : 0);
  }
  bits.seen = seen;
  return row;
}
