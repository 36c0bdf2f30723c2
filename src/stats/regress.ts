import { checkOptions, checkText, isArray } from '../arguments.js';
import { fail, show } from '../errors.js';
import type { DataModel } from '../model/data-model.js';
import { chiSquareTail, fTail, tCritical, tTail } from './distributions.js';
import { LeastSquares } from './least-squares.js';
import { comoment } from './moments.js';
import {
  attach,
  checkVarying,
  observe,
  perGroup,
  type ByOptions,
  type Counted,
  type Observations,
  type PerGroup,
} from './observations.js';
import { figure, labelledTable } from './results.js';

export interface RegressionOptions extends ByOptions {
  /** Of the intervals around the coefficients. Defaults to 0.95. */
  readonly confidence?: number;
  /** The name of a field to add to `model`, with the fitted values. */
  readonly estimates?: string;
  /** The name of a field to add to `model`, with the response less its fitted value. */
  readonly residuals?: string;
}

/** A figure that the data leaves undefined, such as R² of a constant response, is `null`. */
export interface Regression extends Counted {
  /** `term`, `estimate`, `standardError`, `t`, `p`, `lower` and `upper`. The first term is `(intercept)`. */
  coefficients: DataModel;
  /** The residual degrees of freedom. */
  df: number;
  /** Of the residuals. */
  standardError: number;
  rSquared: number | null;
  adjustedRSquared: number | null;
  /** Tests whether the predictors together explain anything. */
  f: number | null;
  p: number | null;
  /** The studentized test of whether the residuals' variance depends on the predictors. */
  breuschPagan: { statistic: number | null; df: number; p: number | null };
  /** The rows that were given, or those of the group, with the fields asked for. */
  model: DataModel;
}

/** Ordinary least squares with an intercept, by QR. Costs rows times the square of the predictors. */
export function regress<const Options extends RegressionOptions = Record<never, never>>(
  model: DataModel,
  response: string,
  predictors: string | readonly string[],
  options?: Options,
): PerGroup<Regression, Options> {
  const {
    by,
    confidence = 0.95,
    estimates,
    residuals,
  } = checkOptions<RegressionOptions>(options, ['by', 'confidence', 'estimates', 'residuals'], 'regress');
  if (typeof confidence !== 'number' || !(confidence > 0 && confidence < 1)) {
    fail('INVALID_ARGUMENT', `confidence must lie between 0 and 1, as 0.95 does, not ${show(confidence)}.`);
  }
  for (const name of [estimates, residuals])
    if (name !== undefined) checkText(name, 'The name of a field to add');
  const fields = [response, ...(isArray(predictors) ? predictors : [predictors])];
  if (fields.length < 2) fail('INVALID_ARGUMENT', 'regress needs at least one predictor.');
  return perGroup(observe(model, fields, by, 'regress'), by, (observations) =>
    regressOne(observations, confidence, { estimates, residuals }),
  );
}

function regressOne(observations: Observations, confidence: number, wanted: RegressionOptions): Regression {
  const {
    columns: [response, ...predictors],
    n,
    omitted,
    where,
  } = observations;
  const names = observations.names.slice(1);
  const k = names.length;
  const df = n - k - 1;
  if (df < 1) {
    fail(
      'INVALID_VALUE',
      `regress needs at least ${k + 2} complete rows${where}, and has ${n}. Give it more rows or fewer predictors.`,
    );
  }
  checkVarying(names, predictors, where);
  const solver = new LeastSquares(predictors, names, where);
  const { coefficients, residuals } = solver.fit(response);
  const unexplained = comoment(residuals);
  const share = unexplainedShare(residuals, response);
  const standardError = Math.sqrt(unexplained / df);
  const errors = solver.unitErrors.map((unit) => unit * standardError);
  const ts = coefficients.map((estimate, j) => estimate / errors[j]);
  const reach = tCritical(confidence, df);
  const f = (1 - share) / k / (share / df);
  const squares = residuals.map((residual) => residual * residual);
  // What a perfect fit leaves is rounding, whose pattern says nothing of the data.
  const statistic = share > 1e-28 ? n * (1 - unexplainedShare(solver.fit(squares).residuals, squares)) : NaN;

  const attached: [string, Float64Array][] = [];
  if (wanted.estimates !== undefined)
    attached.push([wanted.estimates, response.map((value, row) => value - residuals[row])]);
  if (wanted.residuals !== undefined) attached.push([wanted.residuals, residuals]);
  return {
    coefficients: labelledTable(
      'term',
      ['(intercept)', ...names],
      [
        ['estimate', coefficients],
        ['standardError', errors],
        ['t', ts],
        ['p', ts.map((t) => 2 * tTail(t, df))],
        ['lower', coefficients.map((estimate, j) => estimate - reach * errors[j])],
        ['upper', coefficients.map((estimate, j) => estimate + reach * errors[j])],
      ],
    ),
    n,
    omitted,
    df,
    standardError,
    rSquared: figure(1 - share),
    adjustedRSquared: figure(1 - (share * (n - 1)) / df),
    f: figure(f),
    p: figure(fTail(f, k, df)),
    breuschPagan: { statistic: figure(statistic), df: k, p: figure(chiSquareTail(statistic, k)) },
    model: attach(observations, attached),
  };
}

/** 1 - R², which keeps its digits when the fit is close. NaN for a constant response. */
function unexplainedShare(residuals: Float64Array, response: Float64Array): number {
  const total = comoment(response);
  return total > 0 ? Math.min(1, comoment(residuals) / total) : NaN;
}
