import { inBlocks } from '../columns/blocks.js';
import type { Bounds } from '../columns/bounds.js';
import { sizesOf, type Grouping } from './groups.js';

/** Adds to the sum at `at`, and what rounding drops to the number after it (Knuth's two-sum). */
export function addTo(totals: Float64Array, at: number, value: number): void {
  const before = totals[at];
  const sum = before + value;
  const added = sum - before;
  totals[at] = sum;
  totals[at + 1] += before - (sum - added) + (value - added);
}

/** A sum with its rounding error put back. Once a sum is infinite its error is NaN, and means nothing. */
export function corrected(sum: number, error: number): number {
  return sum - sum === 0 ? sum + error : sum;
}

/** The running sum of each group, what rounding has dropped from it, and how many of its values were missing. */
export interface Totals {
  readonly sums: Float64Array;
  readonly errors: Float64Array;
  readonly missing: Int32Array;
  hasMissing: boolean;
}

export function emptyTotals(count: number): Totals {
  return {
    sums: new Float64Array(count),
    errors: new Float64Array(count),
    missing: new Int32Array(count),
    hasMissing: false,
  };
}

export function totalGroups(values: Float64Array, { ids, count }: Grouping, bounds?: Bounds): Totals {
  const totals = emptyTotals(count);
  const isExact = addsExactly(bounds, ids.length);
  inBlocks(ids.length, (start, end) => addRows(totals, isExact, values, ids, start, end));
  return totals;
}

/** Whole numbers add up exactly for as long as no sum can pass 2 ** 53. */
export function addsExactly(bounds: Bounds | undefined, rowCount: number): boolean {
  return (
    !!bounds?.isWhole && bounds.isComplete && Math.max(-bounds.least, bounds.greatest) * rowCount <= 2 ** 53
  );
}

export function addRows(
  totals: Totals,
  isExact: boolean,
  values: Float64Array,
  ids: Int32Array,
  start: number,
  end: number,
): void {
  if (isExact) addExactly(values, ids, totals.sums, start, end);
  else if (addWithErrors(values, ids, totals.sums, totals.errors, totals.missing, start, end))
    totals.hasMissing = true;
}

function addExactly(
  values: Float64Array,
  ids: Int32Array,
  sums: Float64Array,
  row: number,
  end: number,
): void {
  for (; row + 8 <= end; row += 8) {
    sums[ids[row]] += values[row];
    sums[ids[row + 1]] += values[row + 1];
    sums[ids[row + 2]] += values[row + 2];
    sums[ids[row + 3]] += values[row + 3];
    sums[ids[row + 4]] += values[row + 4];
    sums[ids[row + 5]] += values[row + 5];
    sums[ids[row + 6]] += values[row + 6];
    sums[ids[row + 7]] += values[row + 7];
  }
  for (; row < end; row++) sums[ids[row]] += values[row];
}

/** Returns whether it met a missing value. */
function addWithErrors(
  values: Float64Array,
  ids: Int32Array,
  sums: Float64Array,
  errors: Float64Array,
  missing: Int32Array,
  row: number,
  end: number,
): boolean {
  for (; row + 4 <= end; row += 4) {
    const a = values[row];
    const b = values[row + 1];
    const c = values[row + 2];
    const d = values[row + 3];
    if (Number.isNaN(a + b + c + d)) break;
    addToGroup(sums, errors, ids[row], a);
    addToGroup(sums, errors, ids[row + 1], b);
    addToGroup(sums, errors, ids[row + 2], c);
    addToGroup(sums, errors, ids[row + 3], d);
  }
  let hasMissing = false;
  for (; row < end; row++) {
    const value = values[row];
    if (value === value) addToGroup(sums, errors, ids[row], value);
    else hasMissing = ++missing[ids[row]] > 0;
  }
  return hasMissing;
}

/** As `addTo`. With the errors in an array of their own, one index serves both. */
export function addToGroup(sums: Float64Array, errors: Float64Array, group: number, value: number): void {
  const before = sums[group];
  const sum = before + value;
  const added = sum - before;
  sums[group] = sum;
  errors[group] += before - (sum - added) + (value - added);
}

/** The number of values that went into each total. Not to be written to. */
export function countsOf({ missing, hasMissing }: Totals, sizes: Int32Array): Int32Array {
  return hasMissing ? sizes.map((size, group) => size - missing[group]) : sizes;
}

/** Uses up totals to give their sums. `sizes` may be left out if every group has a value. */
export function sumsOf(totals: Totals, sizes: Int32Array | undefined): Float64Array {
  const { sums, errors } = totals;
  const counts = sizes && countsOf(totals, sizes);
  for (let group = 0; group < sums.length; group++)
    sums[group] = counts?.[group] === 0 ? NaN : corrected(sums[group], errors[group]);
  return sums;
}

/** Uses up totals to give their means. */
export function meansOf(totals: Totals, sizes: Int32Array): Float64Array {
  const { sums, errors } = totals;
  const counts = countsOf(totals, sizes);
  for (let group = 0; group < sums.length; group++)
    sums[group] = corrected(sums[group], errors[group]) / counts[group];
  return sums;
}

/** The sum of each group, or NaN where it has no values. Missing values are skipped. */
export function sumGroups(values: Float64Array, grouping: Grouping, bounds?: Bounds): Float64Array {
  if (grouping.isRowByRow) return withoutNegativeZero(values);
  const totals = totalGroups(values, grouping, bounds);
  return sumsOf(totals, grouping.hasNoEmptyGroup && !totals.hasMissing ? undefined : sizesOf(grouping));
}

/** The sum of each value alone. A sum starts from 0, and so is never -0. */
function withoutNegativeZero(values: Float64Array): Float64Array {
  const sums = new Float64Array(values.length);
  for (let row = 0; row < sums.length; row++) sums[row] = values[row] + 0;
  return sums;
}

/** The mean of each group, and the number of values that it is the mean of. */
export function meanGroups(
  values: Float64Array,
  grouping: Grouping,
  bounds?: Bounds,
): { means: Float64Array; counts: Int32Array } {
  const totals = totalGroups(values, grouping, bounds);
  const sizes = sizesOf(grouping);
  return { means: meansOf(totals, sizes), counts: countsOf(totals, sizes) };
}

export function countGroups(grouping: Grouping): Float64Array {
  return grouping.isRowByRow ? new Float64Array(grouping.count).fill(1) : new Float64Array(sizesOf(grouping));
}

/** Counts, in each group, the rows that a mask has in. */
export function countMasked(mask: Uint8Array, { ids, count }: Grouping): Float64Array {
  const counts = new Int32Array(count);
  for (let row = 0; row < ids.length; row++) counts[ids[row]] += mask[row];
  return new Float64Array(counts);
}

/** The least value of each group when `sign` is 1, the greatest when it is -1. */
export function extremeOfGroups(values: Float64Array, { ids, count }: Grouping, sign: number): Float64Array {
  const best = new Float64Array(count).fill(NaN);
  inBlocks(ids.length, (start, end) => keepExtremes(values, ids, sign, best, start, end));
  return best;
}

function keepExtremes(
  values: Float64Array,
  ids: Int32Array,
  sign: number,
  best: Float64Array,
  row: number,
  end: number,
): void {
  for (; row < end; row++) {
    const value = values[row];
    if (!(value * sign >= best[ids[row]] * sign) && value === value) best[ids[row]] = value;
  }
}
