import type { Column, NumberColumn, TextColumn } from '../columns/column.js';
import type { Groups } from './groups.js';
import { groupNumbers, groupPairs } from './hash.js';

/** A key as small integers: equal cells have equal codes, all below `size`. */
interface Codes {
  readonly codes: Int32Array;
  readonly size: number;
  /** True when no column owns the array, so that it can be overwritten. */
  readonly scratch: boolean;
}

const LARGEST_CODE = 2 ** 31 - 1;

/** Groups rows by the cells of some columns. Missing is a key like any other. No columns make one group. */
export function groupRows(columns: readonly Column[], rowCount: number): Groups {
  if (columns.length === 0) {
    return { ids: new Int32Array(rowCount), count: 1, firstRows: Int32Array.of(rowCount ? 0 : -1) };
  }
  const words: Codes[] = [];
  for (const column of columns) {
    const next = encode(column as NumberColumn | TextColumn);
    const last = words.at(-1);
    if (last && last.size * next.size <= LARGEST_CODE) words[words.length - 1] = pack(last, next);
    else words.push(next);
  }
  const [first, second = first, ...rest] = words;
  if (words.length === 1 && first.size <= rowCount * 2 + 1024) return groupCodes(first);
  return rest.reduce(
    (groups, word) => groupPairs(groups.ids, word.codes),
    groupPairs(first.codes, second.codes),
  );
}

function encode(column: NumberColumn | TextColumn): Codes {
  if (column.kind === 'text') return { codes: column.codes, size: column.dictionary.size, scratch: false };
  const codes = new Int32Array(column.values.length);
  const size = encodeNaturals(column.values, codes);
  if (size > 0) return { codes, size, scratch: true };
  const { ids, count } = groupNumbers(column.values);
  return { codes: ids, size: count, scratch: true };
}

/** Writes value + 1, and leaves 0 for missing. Returns the size, or 0 on meeting any other kind of number. */
function encodeNaturals(values: Float64Array, codes: Int32Array): number {
  let seenBits = 0;
  for (let row = 0; row < values.length; row++) {
    const value = values[row];
    const natural = value & 0x1fffffff;
    if (natural === value) {
      codes[row] = natural + 1;
      seenBits |= natural;
    } else if (value === value) {
      return 0;
    }
  }
  return seenBits + 2;
}

function pack(high: Codes, low: Codes): Codes {
  const highs = high.codes;
  const { codes: lows, size } = low;
  const codes = high.scratch ? highs : low.scratch ? lows : new Int32Array(lows.length);
  for (let row = 0; row < codes.length; row++) codes[row] = Math.imul(highs[row], size) + lows[row];
  return { codes, size: high.size * size, scratch: true };
}

/** The key space is small enough to index directly. */
function groupCodes({ codes, size, scratch }: Codes): Groups {
  const ids = scratch ? codes : new Int32Array(codes.length);
  const firstRows = new Int32Array(Math.min(size, codes.length));
  const count = numberCodes(codes, new Int32Array(size).fill(-1), ids, firstRows);
  return { ids, count, firstRows: firstRows.subarray(0, count) };
}

function numberCodes(
  codes: Int32Array,
  idOfCode: Int32Array,
  ids: Int32Array,
  firstRows: Int32Array,
): number {
  let count = 0;
  for (let row = 0; row < codes.length; row++) {
    const code = codes[row];
    let id = idOfCode[code];
    if (id < 0) {
      firstRows[count] = row;
      idOfCode[code] = id = count++;
    }
    ids[row] = id;
  }
  return count;
}
