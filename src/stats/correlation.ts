import { checkChoice, checkOptions } from '../arguments.js';
import type { DataModel } from '../model/data-model.js';
import { tTail } from './distributions.js';
import { comoment, pearson } from './moments.js';
import { observe, perGroup, type ByOptions, type Counted, type PerGroup } from './observations.js';
import { figure } from './results.js';

export interface CorrelationOptions extends ByOptions {
  /** Defaults to 2. One tail tests in the direction that `r` has. */
  readonly tails?: 1 | 2;
}

/** `r` is `null` for a constant field, and `t` and `p` also for fewer than three rows. */
export interface Correlation extends Counted {
  r: number | null;
  t: number | null;
  p: number | null;
  df: number;
}

/** Pearson's correlation of two fields, with its t test. */
export function correlation<const Options extends CorrelationOptions = Record<never, never>>(
  model: DataModel,
  x: string,
  y: string,
  options?: Options,
): PerGroup<Correlation, Options> {
  const { by, tails = 2 } = checkOptions<CorrelationOptions>(options, ['by', 'tails'], 'correlation');
  checkChoice(tails, [1, 2], 'tails');
  const groups = observe(model, x === y ? [x] : [x, y], by, 'correlation');
  return perGroup(groups, by, ({ columns: [xs, ys = xs], n, omitted }): Correlation => {
    const r = pearson(comoment(xs, ys), comoment(xs), comoment(ys));
    const df = Math.max(0, n - 2);
    const t = df > 0 ? r * Math.sqrt(df / ((1 - r) * (1 + r))) : NaN;
    return { r: figure(r), t: figure(t), p: figure(tails * tTail(t, df)), df, n, omitted };
  });
}
