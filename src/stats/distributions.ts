import gammainc from '@stdlib/math-base-special-gammainc';
import fCdf from '@stdlib/stats-base-dists-f-cdf';
import tCdf from '@stdlib/stats-base-dists-t-cdf';
import tQuantile from '@stdlib/stats-base-dists-t-quantile';

// Each tail is computed directly: as 1 - cdf, any p below 1e-16 would be 0.

/** The chance of a t at least this far from 0, on one side. */
export function tTail(t: number, df: number): number {
  return Math.abs(t) === Infinity ? 0 : tCdf(-Math.abs(t), df);
}

/** The t that a two-sided interval of this confidence reaches. */
export function tCritical(confidence: number, df: number): number {
  return -tQuantile((1 - confidence) / 2, df);
}

export function fTail(f: number, numerator: number, denominator: number): number {
  return fCdf(1 / f, denominator, numerator);
}

export function chiSquareTail(statistic: number, df: number): number {
  return Number.isNaN(statistic) ? NaN : gammainc(statistic / 2, df / 2, true, true);
}
