import { inBlocks } from '../columns/blocks.js';
import type { Grouping } from './groups.js';
import { addToGroup, emptyTotals, meanGroups, type Totals } from './sums.js';

/** For each group, the mean of some values and the sum of their deviations from it. */
interface Centres {
  readonly means: Float64Array;
  readonly drifts: Float64Array;
}

/**
 * For each group, the sum of (x - mean x)(y - mean y) and the number of pairs. Working from the means keeps the
 * digits that a sum of squares loses near 1e9. `xs` and `ys` must be missing in the same rows.
 */
export function comoments(
  xs: Float64Array,
  ys: Float64Array,
  grouping: Grouping,
): { sums: Float64Array; counts: Int32Array } {
  const { ids, count } = grouping;
  const { means, counts } = meanGroups(xs, grouping);
  const x = { means, drifts: new Float64Array(count) };
  const y = ys === xs ? x : { means: meanGroups(ys, grouping).means, drifts: new Float64Array(count) };
  const products = emptyTotals(count);
  inBlocks(ids.length, (start, end) =>
    x === y
      ? addSquares(xs, ids, means, x.drifts, products.sums, products.errors, start, end)
      : addProducts(xs, ys, ids, x, y, products, start, end),
  );
  const { sums, errors } = products;
  // The deviations would add up to zero but for the rounding of the mean, which this takes back out.
  for (let group = 0; group < count; group++)
    sums[group] = sums[group] + errors[group] - (x.drifts[group] * y.drifts[group]) / counts[group];
  return { sums, counts };
}

function addSquares(
  xs: Float64Array,
  ids: Int32Array,
  means: Float64Array,
  drifts: Float64Array,
  sums: Float64Array,
  errors: Float64Array,
  row: number,
  end: number,
): void {
  for (; row + 4 <= end; row += 4) {
    addSquare(xs[row], ids[row], means, drifts, sums, errors);
    addSquare(xs[row + 1], ids[row + 1], means, drifts, sums, errors);
    addSquare(xs[row + 2], ids[row + 2], means, drifts, sums, errors);
    addSquare(xs[row + 3], ids[row + 3], means, drifts, sums, errors);
  }
  for (; row < end; row++) addSquare(xs[row], ids[row], means, drifts, sums, errors);
}

function addSquare(
  value: number,
  group: number,
  means: Float64Array,
  drifts: Float64Array,
  sums: Float64Array,
  errors: Float64Array,
): void {
  if (value !== value) return;
  const deviation = value - means[group];
  drifts[group] += deviation;
  addToGroup(sums, errors, group, deviation * deviation);
}

function addProducts(
  xs: Float64Array,
  ys: Float64Array,
  ids: Int32Array,
  x: Centres,
  y: Centres,
  { sums, errors }: Totals,
  row: number,
  end: number,
): void {
  for (; row < end; row++) {
    if (xs[row] !== xs[row]) continue;
    const group = ids[row];
    const dx = xs[row] - x.means[group];
    const dy = ys[row] - y.means[group];
    x.drifts[group] += dx;
    y.drifts[group] += dy;
    addToGroup(sums, errors, group, dx * dy);
  }
}
