import { inBlocks, untilStopped } from '../columns/blocks.js';
import { sizesOf, type Grouping } from './groups.js';

/** A running total is [sum, rounding error so far, values added], side by side in one array. */
export const TOTAL = 3;

/** Adds to the total at `at`, keeping what rounding drops (Knuth's two-sum). */
export function addTo(totals: Float64Array, at: number, value: number): void {
  const before = totals[at];
  const sum = before + value;
  const added = sum - before;
  totals[at] = sum;
  totals[(at + 1) | 0] += before - (sum - added) + (value - added);
}

/** The sum at `at`, or NaN when nothing was added. */
export function sumAt(totals: Float64Array, at: number): number {
  if (totals[at + 2] === 0) return NaN;
  // Once a sum is infinite its error term is NaN, and means nothing.
  return Number.isFinite(totals[at]) ? totals[at] + totals[at + 1] : totals[at];
}

/** One running total for each group. Missing values are skipped. */
export function totalGroups(values: Float64Array, grouping: Grouping): Float64Array {
  const { ids, count } = grouping;
  const totals = new Float64Array(count * TOTAL);
  // Counting down the few missing values is cheaper than counting up the rest.
  const sizes = sizesOf(grouping);
  for (let group = 0; group < count; group++) totals[group * TOTAL + 2] = sizes[group];
  const done = untilStopped(ids.length, (start, end) => addExactly(values, ids, totals, start, end));
  inBlocks(ids.length - done, (start, end) => addAll(values, ids, totals, done + start, done + end));
  return totals;
}

/** Sums of whole numbers below this need no compensation, however many there are. */
const SMALL = 0x3fffff;

/** Adds values for as long as they are small whole numbers, and returns where it stopped. */
function addExactly(
  values: Float64Array,
  ids: Int32Array,
  totals: Float64Array,
  row: number,
  end: number,
): number {
  for (; row + 4 <= end; row += 4) {
    const a = values[row];
    const b = values[row + 1];
    const c = values[row + 2];
    const d = values[row + 3];
    if ((a & SMALL) !== a || (b & SMALL) !== b || (c & SMALL) !== c || (d & SMALL) !== d) break;
    totals[Math.imul(ids[row], TOTAL)] += a;
    totals[Math.imul(ids[row + 1], TOTAL)] += b;
    totals[Math.imul(ids[row + 2], TOTAL)] += c;
    totals[Math.imul(ids[row + 3], TOTAL)] += d;
  }
  return row;
}

function addAll(values: Float64Array, ids: Int32Array, totals: Float64Array, row: number, end: number): void {
  for (; row + 4 <= end; row += 4) {
    const a = values[row];
    const b = values[row + 1];
    const c = values[row + 2];
    const d = values[row + 3];
    addOrSkip(totals, ids[row], a);
    addOrSkip(totals, ids[row + 1], b);
    addOrSkip(totals, ids[row + 2], c);
    addOrSkip(totals, ids[row + 3], d);
  }
  for (; row < end; row++) addOrSkip(totals, ids[row], values[row]);
}

function addOrSkip(totals: Float64Array, group: number, value: number): void {
  const at = Math.imul(group, TOTAL);
  if (value === value) addTo(totals, at, value);
  else totals[at + 2]--;
}

/** The sum of each group, or NaN where it has no values. */
export function sumGroups(values: Float64Array, grouping: Grouping): Float64Array {
  if (!grouping.isRowByRow) return sumsOf(totalGroups(values, grouping));
  // A sum is never -0.
  const sums = new Float64Array(values.length);
  for (let row = 0; row < sums.length; row++) sums[row] = values[row] + 0;
  return sums;
}

export function sumsOf(totals: Float64Array): Float64Array {
  const sums = new Float64Array(totals.length / TOTAL);
  for (let group = 0; group < sums.length; group++) sums[group] = sumAt(totals, group * TOTAL);
  return sums;
}

export function meansOf(totals: Float64Array): Float64Array {
  const means = sumsOf(totals);
  for (let group = 0; group < means.length; group++) means[group] /= totals[group * TOTAL + 2];
  return means;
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
  for (let row = 0; row < ids.length; row++) {
    const value = values[row];
    if (!(value * sign >= best[ids[row]] * sign) && value === value) best[ids[row]] = value;
  }
  return best;
}

/**
 * For each group, the sum of (x - mean x)(y - mean y) and the number of pairs. Working from the means keeps the
 * digits that a sum of squares loses near 1e9. `xs` and `ys` must be missing in the same rows.
 */
export function comoments(
  xs: Float64Array,
  ys: Float64Array,
  grouping: Grouping,
): { sums: Float64Array; counts: Float64Array } {
  const { ids, count } = grouping;
  const xTotals = totalGroups(xs, grouping);
  const xMeans = meansOf(xTotals);
  const yMeans = ys === xs ? xMeans : meansOf(totalGroups(ys, grouping));
  // [sum of products, its rounding error, sum of x deviations, sum of y deviations]
  const parts = new Float64Array(count * 4);
  inBlocks(ids.length, (start, end) => addDeviations(xs, ys, ids, xMeans, yMeans, parts, start, end));
  const sums = new Float64Array(count);
  const counts = new Float64Array(count);
  for (let group = 0, at = 0; group < count; group++, at += 4) {
    counts[group] = xTotals[group * TOTAL + 2];
    // The deviations would add up to zero but for the rounding of the mean, which this takes back out.
    sums[group] = parts[at] + parts[at + 1] - (parts[at + 2] * parts[at + 3]) / counts[group];
  }
  return { sums, counts };
}

function addDeviations(
  xs: Float64Array,
  ys: Float64Array,
  ids: Int32Array,
  xMeans: Float64Array,
  yMeans: Float64Array,
  parts: Float64Array,
  row: number,
  end: number,
): void {
  for (; row < end; row++) {
    const x = xs[row];
    if (x !== x) continue;
    const group = ids[row];
    const at = group << 2;
    const dx = x - xMeans[group];
    const dy = ys[row] - yMeans[group];
    addTo(parts, at, dx * dy);
    parts[at | 2] += dx;
    parts[at | 3] += dy;
  }
}
