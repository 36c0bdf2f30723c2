import { expect } from 'chai';
import { correlation, correlationMatrix, covarianceMatrix, standardize, toMatrix } from 'measurand/stats';
import { expectClose, expectFailure } from '../support/assertions.js';
import { namesOf, rowsOf, valuesOf } from '../support/models.js';
import { grouped, numbers, purchases } from './purchases.js';

describe('correlation', () => {
  it('gives r, t, and p for one or two tails', () => {
    const { r, t, p, df, n, omitted } = correlation(purchases(), 'books', 'time');
    expectClose([r, t], [0.9244665165964683, 5.939390427820604], 1e-13);
    expectClose([p, df, n, omitted], [0.00101724405, 6, 8, 0], 1e-11);
    expectClose(correlation(purchases(), 'books', 'time', { tails: 1 }).p, 0.00101724405 / 2, 1e-11);
  });

  it('gives a result for each group, counting the rows left out', () => {
    const [up, other] = correlation(grouped(), 'x', 'y', { by: 'g' });
    expect(up).to.deep.equal({ group: { g: 'up' }, r: 1, t: Infinity, p: 0, df: 1, n: 3, omitted: 1 });
    // With one degree of freedom p is 1 - 2 asin|r| / π.
    expectClose([other.group.g, other.r, other.p], [null, -0.5, 2 / 3]);
  });

  it('is missing where it is not defined', () => {
    expect(correlation(numbers({ x: [0.1, 0.1, 0.1], y: [1, 2, 4] }), 'x', 'y')).to.include({
      r: null,
      p: null,
    });
    expect(correlation(numbers({ x: [1, 2], y: [2, 1] }), 'x', 'y')).to.include({ r: -1, t: null, p: null });
    expect(correlation(grouped().limit(0), 'x', 'y')).to.include({ r: null, n: 0 });
    expect(correlation(grouped().limit(0), 'x', 'y', { by: 'g' })).to.deep.equal([]);
  });

  it('refuses what is not a model of finite numbers', () => {
    expectFailure(() => correlation([], 'x', 'y'), 'INVALID_ARGUMENT', 'DataModel');
    expectFailure(() => correlation(grouped(), 'g', 'y'), 'TYPE_MISMATCH', '"g"');
    expectFailure(() => correlation(grouped(), 'x', 'y', { tails: 3 }), 'INVALID_ARGUMENT');
    expectFailure(() => correlation(grouped(), 'x', 'y', { tail: 1 }), 'UNKNOWN_OPTION');
    expectFailure(
      () => correlation(numbers({ x: [1, Infinity], y: [1, 2] }), 'x', 'y'),
      'INVALID_VALUE',
      '"x"',
    );
  });
});

describe('correlationMatrix and covarianceMatrix', () => {
  it('have a row and a field for each field', () => {
    const matrix = correlationMatrix(purchases(), ['books', 'time']);
    expect(namesOf(matrix)).to.deep.equal(['field', 'books', 'time']);
    expectClose(
      rowsOf(matrix),
      [
        ['books', 1, 0.9244665165964683],
        ['time', 0.9244665165964683, 1],
      ],
      1e-14,
    );
  });

  it('divide by n, or by n - 1 for a sample', () => {
    const variance = (options) => covarianceMatrix(purchases(), ['time'], options).getRow(0).time;
    expectClose(
      [variance(), variance({ sample: true })],
      [4.057536005693604 ** 2, 4.337688447944201 ** 2],
      1e-14,
    );
  });

  it('stack the groups, and report the rows left out', () => {
    const matrix = covarianceMatrix(grouped(), ['x', 'y'], { by: 'g', sample: true });
    expect(rowsOf(matrix)).to.deep.equal([
      ['up', 'x', 1, 2],
      ['up', 'y', 2, 4],
      [null, 'x', 1, -0.5],
      [null, 'y', -0.5, 1],
    ]);
    expect(matrix.getDiagnostics().map(({ kind, count }) => [kind, count])).to.deep.equal([['omitted', 1]]);
  });

  it('let the labels have another name', () => {
    const model = numbers({ field: [1, 2] });
    expectFailure(() => correlationMatrix(model, ['field']), 'DUPLICATE_FIELD', 'key');
    expect(correlationMatrix(model, ['field'], { key: 'of' }).toObjects()).to.deep.equal([
      { of: 'field', field: 1 },
    ]);
  });
});

describe('standardize', () => {
  it('replaces fields by z-scores of the population or of a sample', () => {
    const first = (options) => standardize(purchases(), ['time'], options).getRow(0);
    expectClose(
      [first().time, first({ sample: true }).time],
      [0.20375 / 4.057536005693604, 0.20375 / 4.337688447944201],
    );
    expect(first().books).to.equal(4);
  });

  it('works within groups, and leaves gaps and constants missing', () => {
    const model = standardize(grouped(), ['y'], { by: 'g', sample: true });
    expect(valuesOf(model, 'y')).to.deep.equal([-1, 1, 0, -1, null, 0, 1]);
    expect(valuesOf(standardize(numbers({ x: [0.1, 0.1, 0.1] }), ['x']), 'x')).to.deep.equal([
      null,
      null,
      null,
    ]);
  });
});

describe('toMatrix', () => {
  it('gives the complete rows', () => {
    const [up] = toMatrix(grouped(), ['y', 'x'], { by: ['g'] });
    expect(up).to.deep.equal({
      group: { g: 'up' },
      fields: ['y', 'x'],
      data: [
        [2, 1],
        [4, 2],
        [6, 3],
      ],
      n: 3,
      omitted: 1,
    });
    expect(toMatrix(grouped(), ['x']).data).to.have.length(7);
  });
});
