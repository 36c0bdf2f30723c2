import { inBlocks } from '../columns/blocks.js';
import { rowRange, type RowIndex } from '../columns/gather.js';
import { BucketSorter, CACHED, FEW_BUCKETS } from './bucket-sort.js';
import { extentOf } from './extent.js';
import { sizesOf, startsOf, type Grouping, type Partition } from './groups.js';

/** One number for each row to sort by. NaN is missing. */
export interface SortKey {
  readonly values: Float64Array;
  readonly descending?: boolean;
  readonly missingFirst?: boolean;
}

export interface Sorted extends Partition {
  /** The values of the only key in their new order, when it is ascending. Sorting makes them anyway. */
  readonly values?: Float64Array;
}

export const signOf = (key: SortKey): number => (key.descending ? -1 : 1);

/** The rows in the order of the keys; ties keep their order. */
export function sortRows(keys: readonly SortKey[], rowCount: number): RowIndex {
  return keys.length > 0 ? sortInGroups(keys, rowCount).rows : rowRange(0, rowCount);
}

/** As `sortRows` for one or more keys, with the rows laid out group after group. */
export function sortInGroups(keys: readonly SortKey[], rowCount: number, grouping?: Grouping): Sorted {
  const sorter = new BucketSorter(rowCount);
  const [first] = keys;
  const starts = dealFirstKey(first, grouping ?? bucketsOf(first), sorter);
  // Pairs of start and end: the stretches that the keys so far leave tied.
  let tied: number[] = [];
  for (let i = 1; i < starts.length; i++)
    if (starts[i] - starts[i - 1] > 1) tied.push(starts[i - 1], starts[i]);
  keys.forEach((key, k) => {
    const stillTied: number[] = [];
    for (let i = 0; i < tied.length; i += 2) {
      if (k > 0) loadKey(key.values, signOf(key), sorter, tied[i], tied[i + 1]);
      sorter.sort(tied[i], tied[i + 1], key.missingFirst);
      if (k + 1 < keys.length) findTies(sorter.keys, tied[i], tied[i + 1], stillTied);
    }
    tied = stillTied;
  });
  return {
    rows: sorter.rows,
    starts: grouping ? starts : Int32Array.of(0, rowCount),
    values: keys.length === 1 && !first.descending ? sorter.keys : undefined,
  };
}

/** Groups that are in the key's order, and each short enough to sort in the cache if the values are evenly spread. */
function bucketsOf(key: SortKey): Grouping {
  const { values } = key;
  const ids = new Int32Array(values.length);
  const [least, greatest] = values.length > CACHED ? extentOf(values) : [0, 0];
  const scale = (FEW_BUCKETS - 1) / (greatest - least);
  if (!(scale > 0 && scale < Infinity)) return { ids, count: 1, sizes: Int32Array.of(ids.length) };
  // The first and the last bucket are for missing values.
  const missing = key.missingFirst ? 0 : FEW_BUCKETS + 1;
  const origin = key.descending ? greatest : least;
  const sizes = new Int32Array(FEW_BUCKETS + 2);
  inBlocks(ids.length, (start, end) =>
    place(values, origin, scale * signOf(key), missing, ids, sizes, start, end),
  );
  return { ids, count: sizes.length, sizes };
}

function place(
  values: Float64Array,
  origin: number,
  scale: number,
  missing: number,
  ids: Int32Array,
  sizes: Int32Array,
  row: number,
  end: number,
): void {
  for (; row < end; row++) {
    const value = values[row];
    sizes[(ids[row] = value === value ? (((value - origin) * scale) | 0) + 1 : missing)]++;
  }
}

function dealFirstKey(key: SortKey, grouping: Grouping, { keys, rows }: BucketSorter): Int32Array {
  const { ids } = grouping;
  const starts = startsOf(sizesOf(grouping));
  const next = starts.slice();
  inBlocks(ids.length, (start, end) => dealKeys(key.values, signOf(key), ids, next, keys, rows, start, end));
  return starts;
}

function dealKeys(
  values: Float64Array,
  sign: number,
  ids: Int32Array,
  next: Int32Array,
  keys: Float64Array,
  rows: RowIndex,
  row: number,
  end: number,
): void {
  for (; row < end; row++) {
    const to = next[ids[row]]++;
    keys[to] = values[row] * sign;
    rows[to] = row;
  }
}

function loadKey(
  values: Float64Array,
  sign: number,
  { keys, rows }: BucketSorter,
  i: number,
  end: number,
): void {
  for (; i < end; i++) keys[i] = values[rows[i]] * sign;
}

function findTies(keys: Float64Array, start: number, end: number, ties: number[]): void {
  for (let from = start, to = start + 1; from < end; from = to++) {
    const key = keys[from];
    while (to < end && (keys[to] === key || (key !== key && keys[to] !== keys[to]))) to++;
    if (to - from > 1) ties.push(from, to);
  }
}
