import { gatherIntegers, gatherNumbers, rowRange, type RowIndex } from '../columns/gather.js';
import { sortStretch, type SortSpace } from './bucket-sort.js';
import { selectNth } from './quantile.js';

/** One number for each row to sort by. NaN is missing. */
export interface SortKey {
  readonly values: Float64Array;
  readonly descending?: boolean;
  readonly missingFirst?: boolean;
}

/**
 * The rows in the order of the keys; ties keep their order. `within` starts from rows already laid out in
 * stretches, and sorts inside each.
 */
export function sortRows(
  keys: readonly SortKey[],
  rowCount: number,
  within?: { readonly rows: RowIndex; readonly starts: Int32Array },
): RowIndex {
  const rows = within ? within.rows.slice() : rowRange(0, rowCount);
  const space: SortSpace = {
    rows,
    keys: new Float64Array(rowCount),
    spareKeys: new Float64Array(rowCount),
    spareRows: new Int32Array(rowCount),
  };
  // Pairs of start and end: the stretches that the keys so far leave tied.
  let tied = within
    ? Array.from(within.starts.subarray(1)).flatMap((end, i) => [within.starts[i], end])
    : [0, rowCount];
  keys.forEach((key, k) => {
    const stillTied: number[] = [];
    for (let i = 0; i < tied.length; i += 2) {
      sortByKey(space, key, tied[i], tied[i + 1]);
      if (k + 1 < keys.length) findTies(space.keys, tied[i], tied[i + 1], stillTied);
    }
    tied = stillTied;
  });
  return rows;
}

function sortByKey(space: SortSpace, key: SortKey, start: number, end: number): void {
  if (loadKeys(key.values, key.descending ? -1 : 1, space, start, end)) return sortStretch(space, start, end);

  // Missing and infinite keys have no place on a scale: deal them to the ends first.
  const { keys, rows, spareKeys, spareRows } = space;
  const FINITE = 2;
  const classOf = (value: number): number =>
    value - value === 0 ? FINITE : value !== value ? (key.missingFirst ? 0 : 4) : value < 0 ? 1 : 3;
  const next = Int32Array.of(start, 0, 0, 0, 0, 0);
  for (let i = start; i < end; i++) next[classOf(keys[i]) + 1]++;
  for (let kind = 1; kind < next.length; kind++) next[kind] += next[kind - 1];
  for (let i = start; i < end; i++) {
    const to = next[classOf(keys[i])]++;
    spareKeys[to] = keys[i];
    spareRows[to] = rows[i];
  }
  keys.set(spareKeys.subarray(start, end), start);
  rows.set(spareRows.subarray(start, end), start);
  sortStretch(space, next[FINITE - 1], next[FINITE]);
}

/** Returns whether every key is finite. */
function loadKeys(
  values: Float64Array,
  sign: number,
  { keys, rows }: SortSpace,
  start: number,
  end: number,
): boolean {
  let finite = true;
  for (let i = start; i < end; i++) {
    const value = values[rows[i]];
    keys[i] = value * sign;
    if (value - value !== 0) finite = false;
  }
  return finite;
}

function findTies(keys: Float64Array, start: number, end: number, ties: number[]): void {
  for (let from = start, to = start + 1; from < end; from = to++) {
    const key = keys[from];
    while (to < end && (keys[to] === key || (key !== key && keys[to] !== keys[to]))) to++;
    if (to - from > 1) ties.push(from, to);
  }
}

/** The first `count` rows of `sortRows`, found without sorting the rest. */
export function topRows(keys: readonly SortKey[], rowCount: number, count: number): RowIndex {
  if (count === 0) return new Int32Array(0);
  const candidates = count * 8 < rowCount && keys.length > 0 ? leaders(keys[0], count) : undefined;
  if (!candidates) return sortRows(keys, rowCount).slice(0, count);
  const narrowed = keys.map((key) => ({ ...key, values: gatherNumbers(key.values, candidates) }));
  return gatherIntegers(candidates, sortRows(narrowed, candidates.length).subarray(0, count), -1);
}

/** A superset of the rows that can be among the first `count`, in their own order. */
function leaders({ values, descending, missingFirst }: SortKey, count: number): RowIndex {
  const sign = descending ? -1 : 1;
  const missing = missingFirst ? -Infinity : Infinity;
  const best = new Float64Array(count * 2 + 64);
  const rows: number[] = [];
  let held = 0;
  let bar = Infinity;
  for (let row = 0; row < values.length; row++) {
    let key = values[row] * sign;
    if (key > bar) continue;
    if (key !== key && (key = missing) > bar) continue;
    rows.push(row);
    best[held++] = key;
    if (held === best.length) {
      selectNth(best, 0, held - 1, count - 1);
      bar = best[count - 1];
      held = count;
    }
  }
  return new Int32Array(rows.filter((row) => !(values[row] * sign > bar)));
}
