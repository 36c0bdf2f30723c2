import { inBlocks } from '../columns/blocks.js';
import { gatherIntegers, type RowIndex } from '../columns/gather.js';

/** Which group each row is in. A group may have no rows. */
export interface Grouping {
  /** For each row, a number below `count`. May be made when first read. */
  readonly ids: Int32Array;
  readonly count: number;
  /** The rows in each group, if they have been counted. */
  sizes?: Int32Array;
  /** Set when every group whose result will be read has a row. */
  readonly hasNoEmptyGroup?: boolean;
  /** Set when each row's group has that row's number. */
  readonly isRowByRow?: boolean;
  /** The same groups under numbers that cost nothing to get, some unused. Group `g` is number `order[g]` there. */
  readonly byCode?: Grouping & { readonly order: RowIndex };
}

/** A grouping found in data: groups are numbered in order of first appearance. */
export interface Groups extends Grouping {
  readonly firstRows: RowIndex;
}

/** Rows laid out group after group. Group `g` is `rows[starts[g]]` up to `rows[starts[g + 1]]`. */
export interface Partition {
  readonly rows: RowIndex;
  readonly starts: Int32Array;
}

/** The number of rows in each group. Counted once for all the reducers, and not to be written to. */
export function sizesOf(grouping: Grouping): Int32Array {
  if (grouping.sizes) return grouping.sizes;
  const { ids, count } = grouping;
  const sizes = (grouping.sizes = new Int32Array(count));
  inBlocks(ids.length, (start, end) => tally(ids, sizes, start, end));
  return sizes;
}

/** The grouping of some of the rows. */
export function groupingAt({ ids, count }: Grouping, rows: RowIndex): Grouping {
  return { ids: gatherIntegers(ids, rows, 0), count };
}

/** Counts some rows into `sizes`. */
export function tally(ids: Int32Array, sizes: Int32Array, row: number, end: number): void {
  for (; row + 4 <= end; row += 4) {
    const a = ids[row];
    const b = ids[row + 1];
    const c = ids[row + 2];
    const d = ids[row + 3];
    sizes[a] = (sizes[a] + 1) | 0;
    sizes[b] = (sizes[b] + 1) | 0;
    sizes[c] = (sizes[c] + 1) | 0;
    sizes[d] = (sizes[d] + 1) | 0;
  }
  for (; row < end; row++) sizes[ids[row]]++;
}

/** Where each group starts when they are laid end to end, and then where the last one ends. */
export function startsOf(sizes: Int32Array): Int32Array {
  const starts = new Int32Array(sizes.length + 1);
  for (let group = 0; group < sizes.length; group++) starts[group + 1] = starts[group] + sizes[group];
  return starts;
}

/** Rows keep their order within a group. */
export function partition(grouping: Grouping): Partition {
  const { ids } = grouping;
  const starts = startsOf(sizesOf(grouping));
  const next = starts.slice();
  const rows = new Int32Array(ids.length);
  inBlocks(ids.length, (start, end) => dealRows(ids, next, rows, start, end));
  return { rows, starts };
}

function dealRows(ids: Int32Array, next: Int32Array, rows: RowIndex, row: number, end: number): void {
  for (; row < end; row++) rows[next[ids[row]]++] = row;
}

/** The numbers that are present, group after group. Group `g` runs from `starts[g]` up to `ends[g]`. */
export function partitionNumbers(
  values: Float64Array,
  grouping: Grouping,
): { values: Float64Array; starts: Int32Array; ends: Int32Array } {
  const { ids } = grouping;
  const starts = startsOf(sizesOf(grouping));
  const ends = starts.slice();
  const out = new Float64Array(ids.length);
  inBlocks(ids.length, (start, end) => dealNumbers(values, ids, ends, out, start, end));
  return { values: out, starts, ends };
}

function dealNumbers(
  values: Float64Array,
  ids: Int32Array,
  next: Int32Array,
  out: Float64Array,
  row: number,
  end: number,
): void {
  for (; row + 4 <= end; row += 4) {
    const a = values[row];
    const b = values[row + 1];
    const c = values[row + 2];
    const d = values[row + 3];
    if (Number.isNaN(a + b + c + d)) break;
    out[next[ids[row]]++] = a;
    out[next[ids[row + 1]]++] = b;
    out[next[ids[row + 2]]++] = c;
    out[next[ids[row + 3]]++] = d;
  }
  for (; row < end; row++) {
    const value = values[row];
    if (value === value) out[next[ids[row]]++] = value;
  }
}
