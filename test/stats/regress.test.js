import { expect } from 'chai';
import { regress } from 'measurand/stats';
import { expectClose, expectFailure } from '../support/assertions.js';
import { valuesOf } from '../support/models.js';
import { grouped, numbers, purchases } from './purchases.js';

const counting = (length) => Array.from({ length }, (_, i) => i);

describe('regress', () => {
  it('gives the coefficients and their tests', () => {
    const { coefficients } = regress(purchases(), 'rating', ['books', 'time']);
    expect(valuesOf(coefficients, 'term')).to.deep.equal(['(intercept)', 'books', 'time']);
    expectClose(valuesOf(coefficients, 'estimate'), [164.851565, 2.821533, -6.072004], 1e-6);
    expectClose(valuesOf(coefficients, 'standardError'), [9.869433, 2.740061, 1.037281], 1e-6);
    expectClose(valuesOf(coefficients, 'p'), [0.0000141, 0.350348, 0.002061], 1e-6);
    expectClose(coefficients.getRow(1).t, 2.821533 / 2.740061, 1e-6);
  });

  it('gives intervals at the confidence asked', () => {
    // Quantiles of t with 5 degrees of freedom, from SciPy.
    for (const [confidence, t] of [
      [undefined, 2.5705818356],
      [0.9, 2.0150483733],
    ]) {
      const { lower, upper } = regress(purchases(), 'rating', ['books', 'time'], {
        confidence,
      }).coefficients.getRow(2);
      expectClose([lower, upper], [-6.072004 - t * 1.037281, -6.072004 + t * 1.037281], 1e-6);
    }
  });

  it('tests the whole fit', () => {
    const { rSquared, adjustedRSquared, f, p, df, breuschPagan } = regress(purchases(), 'rating', [
      'books',
      'time',
    ]);
    expectClose([rSquared, adjustedRSquared, f, p, df], [0.970821, 0.95915, 83.17851, 0.000145, 5], 1e-6);
    expectClose([breuschPagan.statistic, breuschPagan.p, breuschPagan.df], [2.12636, 0.345356, 2], 2e-6);
  });

  it('keeps the digits of tiny p-values', () => {
    const x = counting(200);
    const fit = regress(numbers({ x, y: x.map((i) => i + ((-1) ** i * i) / 2) }), 'y', 'x');
    // From SciPy's linregress and chi2.sf.
    expectClose(
      [fit.p / 1.8170775091486487e-31, fit.coefficients.getRow(1).p / 1.8170775091486487e-31],
      [1, 1],
    );
    expectClose(fit.breuschPagan.p / 1.2508762126057865e-42, 1);
  });

  // The condition numbers run from 6e6 to 4e17.
  for (const [degree, start] of [
    [5, 0],
    [8, 0],
    [5, 100],
    [3, 2000],
  ]) {
    it(`keeps 9 digits on powers up to ${degree} of numbers from ${start}, under large residuals`, () => {
      // Binomial coefficients of alternating sign take a difference of a higher order than the degree, so they are
      // orthogonal to every power: adding them leaves the exact answer as it was. Every cell is a whole number.
      const xs = counting(21).map((i) => start + i);
      const exact = counting(degree + 1).map((power) => (power % 2 ? -1 : 1) * (degree + 1 - power));
      let binomial = 1;
      const y = xs.map((x, i) => {
        const residual = 1000 * binomial;
        binomial = (-binomial * (20 - i)) / (i + 1);
        return Number(
          exact.reduce((sum, b, power) => sum + BigInt(b) * BigInt(x) ** BigInt(power), BigInt(residual)),
        );
      });
      expect(y.every(Number.isSafeInteger)).to.equal(true);
      const powers = counting(degree).map((i) => [
        `x${i + 1}`,
        xs.map((x) => Number(BigInt(x) ** BigInt(i + 1))),
      ]);
      const { coefficients } = regress(
        numbers({ y, ...Object.fromEntries(powers) }),
        'y',
        powers.map(([name]) => name),
      );
      expectClose(valuesOf(coefficients, 'estimate'), exact, 1e-9);
    });
  }

  it('fits each group, and attaches estimates and residuals to its rows', () => {
    const [up, other] = regress(grouped(), 'y', ['x'], { by: 'g', estimates: 'fit', residuals: 'off' });
    expect(up).to.deep.include({ group: { g: 'up' }, n: 3, omitted: 1, rSquared: 1 });
    expect(up.breuschPagan).to.deep.equal({ statistic: null, df: 1, p: null });
    expectClose([up.p, valuesOf(up.model, 'fit')], [0, [2, 4, null, 6]]);
    expectClose(valuesOf(other.model, 'off'), [0.5, -1, 0.5]);
  });

  it('has no R² for a constant response, and p of 1 for a useless predictor', () => {
    expect(regress(numbers({ x: [1, 2, 4], y: [0.1, 0.1, 0.1] }), 'y', 'x')).to.include({
      rSquared: null,
      p: null,
    });
    const { rSquared, p } = regress(numbers({ x: [1, 2, 3], y: [1, 5, 1] }), 'y', 'x');
    expectClose([rSquared, p], [0, 1], 1e-7);
  });

  it('names constant and collinear predictors', () => {
    for (const offset of [0, 1e9]) {
      const model = purchases()
        .calculateVariable('far', `time + ${offset}`)
        .calculateVariable('both', 'far + books / 3');
      const { message } = expectFailure(
        () => regress(model, 'rating', ['far', 'price', 'books', 'both']),
        'INVALID_VALUE',
      );
      expect(message).to.include('"both" follows from "far", "books".');
    }
    const flat = purchases().calculateVariable('one', '0.1');
    expectFailure(() => regress(flat, 'rating', ['books', 'one']), 'INVALID_VALUE', '"one" is constant');
  });

  it('refuses values whose squares would overflow or vanish', () => {
    for (const size of [1e200, 1e-200])
      expectFailure(
        () => regress(numbers({ x: [size, 2 * size, 4 * size], y: [1, 2, 3] }), 'y', 'x'),
        'INVALID_VALUE',
        'rescale',
      );
  });

  it('refuses too few rows and bad options', () => {
    expectFailure(
      () => regress(grouped().limit(6), 'y', 'x', { by: 'g' }),
      'INVALID_VALUE',
      '"up"',
      '3 complete rows',
    );
    expectFailure(() => regress(grouped(), 'y', []), 'INVALID_ARGUMENT');
    expectFailure(() => regress(grouped(), 'y', 'x', { confidence: 95 }), 'INVALID_ARGUMENT', '0.95');
    expectFailure(() => regress(grouped(), 'y', 'x', { residuals: 'x' }), 'DUPLICATE_FIELD');
  });
});
