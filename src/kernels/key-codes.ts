import { inBlocks } from '../columns/blocks.js';
import { boundsOf, type Bounds } from '../columns/bounds.js';
import { numbersOf, type Column, type NumberColumn, type TextColumn } from '../columns/column.js';
import { groupNumbers } from './hash.js';

/** A key as small integers: rows with equal cells have equal codes, all below `size`. */
export interface Codes {
  readonly codes: Int32Array;
  readonly size: number;
  /** No more than this many of the codes are in use. */
  readonly mostUsed: number;
  /** True when no column owns the array, so that it can be overwritten. */
  readonly isScratch: boolean;
}

/** Whole numbers, whose code is their distance from the least. */
interface Wholes {
  readonly least: number;
  /** The code for a missing value, or -1 when there is none. */
  readonly missing: number;
  readonly size: number;
}

const LARGEST_CODE = 2 ** 31 - 1;

/** Packs key columns into as few 32-bit words as hold them. Each column is one more digit, above those before. */
export function encodeKeys(columns: readonly Column[]): Codes[] {
  const words: Codes[] = [];
  for (const column of columns) {
    const digit = digitOf(column as NumberColumn | TextColumn);
    const fits = words.length > 0 && words[words.length - 1].size * digit.size <= LARGEST_CODE;
    const low = fits ? words.pop() : undefined;
    if ('least' in digit) words.push(withWholes(low, numbersOf(column), digit));
    else words.push(low ? withCodes(low, digit) : digit);
  }
  return words;
}

function digitOf(column: NumberColumn | TextColumn): Codes | Wholes {
  if (column.kind === 'text') {
    const { size } = column.dictionary;
    return { codes: column.codes, size, mostUsed: column.isComplete ? size - 1 : size, isScratch: false };
  }
  const { values, bounds = boundsOf(values) } = column;
  const wholes = wholesOf(bounds);
  if (wholes) return wholes;
  const { ids, count } = groupNumbers(values);
  return { codes: ids, size: count, mostUsed: count, isScratch: true };
}

export function wholesOf({ least, greatest, isWhole, isComplete }: Bounds): Wholes | undefined {
  const size = greatest - least + (isComplete ? 1 : 2);
  return isWhole && size > 0 && size <= LARGEST_CODE
    ? { least, missing: isComplete ? -1 : size - 1, size }
    : undefined;
}

function withCodes(low: Codes, high: Codes): Codes {
  const codes = low.isScratch ? low.codes : high.isScratch ? high.codes : new Int32Array(low.codes.length);
  inBlocks(codes.length, (start, end) => addCodes(low.codes, high.codes, low.size, codes, start, end));
  return { codes, size: low.size * high.size, mostUsed: low.mostUsed * high.mostUsed, isScratch: true };
}

export function addCodes(
  lows: Int32Array,
  highs: Int32Array,
  unit: number,
  codes: Int32Array,
  row: number,
  end: number,
): void {
  for (; row + 4 <= end; row += 4) {
    codes[row] = lows[row] + Math.imul(highs[row], unit);
    codes[row + 1] = lows[row + 1] + Math.imul(highs[row + 1], unit);
    codes[row + 2] = lows[row + 2] + Math.imul(highs[row + 2], unit);
    codes[row + 3] = lows[row + 3] + Math.imul(highs[row + 3], unit);
  }
  for (; row < end; row++) codes[row] = lows[row] + Math.imul(highs[row], unit);
}

function withWholes(low: Codes | undefined, values: Float64Array, high: Wholes): Codes {
  const codes = low?.isScratch ? low.codes : new Int32Array(values.length);
  const { codes: lows = codes, size: unit = 1, mostUsed = 1 } = low ?? {};
  inBlocks(codes.length, (start, end) =>
    addWholes(lows, values, high.least, high.missing, unit, codes, start, end),
  );
  return { codes, size: unit * high.size, mostUsed: mostUsed * high.size, isScratch: true };
}

export function addWholes(
  lows: Int32Array,
  values: Float64Array,
  least: number,
  missing: number,
  unit: number,
  codes: Int32Array,
  row: number,
  end: number,
): void {
  for (; missing < 0 && row + 4 <= end; row += 4) {
    codes[row] = lows[row] + Math.imul(values[row] - least, unit);
    codes[row + 1] = lows[row + 1] + Math.imul(values[row + 1] - least, unit);
    codes[row + 2] = lows[row + 2] + Math.imul(values[row + 2] - least, unit);
    codes[row + 3] = lows[row + 3] + Math.imul(values[row + 3] - least, unit);
  }
  for (; row < end; row++) {
    const value = values[row];
    codes[row] = lows[row] + Math.imul(value === value ? value - least : missing, unit);
  }
}
