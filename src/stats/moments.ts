import { comoments } from '../kernels/comoments.js';
import { meanGroups } from '../kernels/sums.js';

// The reducers' own kernels, over one group, so that a statistic agrees with `aggregate` to the last digit.

const whole = (length: number) => ({ ids: new Int32Array(length), count: 1 });

export function mean(values: Float64Array): number {
  return meanGroups(values, whole(values.length)).means[0];
}

/** The sum of (x - mean x)(y - mean y). */
export function comoment(xs: Float64Array, ys = xs): number {
  return comoments(xs, ys, whole(xs.length)).sums[0];
}

/** Pearson's r from comoments. NaN when either side is constant. */
export function pearson(xy: number, xx: number, yy: number): number {
  if (!(xx > 0 && yy > 0)) return NaN;
  const product = xx * yy;
  // One root gives exactly 1 for a perfect line; two are for when the product leaves the range of a float.
  const scale = product > 1e-300 && product < Infinity ? Math.sqrt(product) : Math.sqrt(xx) * Math.sqrt(yy);
  return Math.max(-1, Math.min(1, xy / scale));
}
