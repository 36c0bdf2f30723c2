import type { Grouping } from './groups.js';

/** A running total is [sum, rounding error so far, values added], side by side in one array. */
export const TOTAL = 3;

/** Adds to the total at `at`, keeping what rounding drops (Knuth's two-sum). */
export function addTo(totals: Float64Array, at: number, value: number): void {
  const before = totals[at];
  const sum = before + value;
  const added = sum - before;
  totals[at] = sum;
  totals[at + 1] += before - (sum - added) + (value - added);
}

/** The sum at `at`, or NaN when nothing was added. */
export function sumAt(totals: Float64Array, at: number): number {
  if (totals[at + 2] === 0) return NaN;
  // Once a sum is infinite its error term is NaN, and means nothing.
  return Number.isFinite(totals[at]) ? totals[at] + totals[at + 1] : totals[at];
}

/** One running total for each group. Missing values are skipped. */
export function totalGroups(values: Float64Array, { ids, count }: Grouping): Float64Array {
  const totals = new Float64Array(count * TOTAL);
  accumulate(values, ids, totals, accumulateExactly(values, ids, totals));
  return totals;
}

/** Adds values for as long as they are small whole numbers, whose sums need no compensation. Returns how many. */
function accumulateExactly(values: Float64Array, ids: Int32Array, totals: Float64Array): number {
  const end = ids.length;
  for (let row = 0; row < end; row++) {
    const value = values[row];
    if ((value & 0x3fffff) !== value) return row;
    const at = Math.imul(ids[row], TOTAL);
    totals[at] += value;
    totals[at + 2]++;
  }
  return end;
}

function accumulate(values: Float64Array, ids: Int32Array, totals: Float64Array, start: number): void {
  const end = ids.length;
  for (let row = start; row < end; row++) {
    const value = values[row];
    if (value !== value) continue;
    const at = Math.imul(ids[row], TOTAL);
    addTo(totals, at, value);
    totals[at + 2]++;
  }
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

export function countGroups({ ids, count }: Grouping): Float64Array {
  const counts = new Int32Array(count);
  for (let row = 0; row < ids.length; row++) counts[ids[row]]++;
  return new Float64Array(counts);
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
  for (let row = 0; row < ids.length; row++) {
    if (xs[row] !== xs[row]) continue;
    const group = ids[row];
    const dx = xs[row] - xMeans[group];
    const dy = ys[row] - yMeans[group];
    addTo(parts, group * 4, dx * dy);
    parts[group * 4 + 2] += dx;
    parts[group * 4 + 3] += dy;
  }
  const counts = xMeans.map((_, group) => xTotals[group * TOTAL + 2]);
  // The deviations would add up to zero but for the rounding of the mean, which this takes back out.
  const sums = counts.map(
    (n, g) => parts[g * 4] + parts[g * 4 + 1] - (parts[g * 4 + 2] * parts[g * 4 + 3]) / n,
  );
  return { sums, counts };
}
