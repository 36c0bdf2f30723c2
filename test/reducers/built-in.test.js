import { expect } from 'chai';
import { DataModel } from 'measurand';
import { expectClose } from '../support/assertions.js';
import { columnOf, measure, modelOf, rowsOf, text } from '../support/models.js';

const only = (model) => rowsOf(model)[0][0];
const reduce = (call, values, field = measure('x')) =>
  only(columnOf(field, values).aggregate([], { v: call }));
const reducePairs = (call, rows) =>
  only(modelOf([measure('x'), measure('y')], rows).aggregate([], { v: call }));

describe('reducers', () => {
  // Present: 5 2 4 4 9 4 5 7, with mean 5 and squared deviations that sum to 32.
  const values = [null, 5, 2, 4, 4, NaN, 9, 4, 5, 7, null];
  const expected = {
    sum: 40,
    avg: 5,
    min: 2,
    max: 9,
    count: 8,
    first: 5,
    last: 7,
    std: 2,
    stddev_samp: Math.sqrt(32 / 7),
    var_pop: 4,
    var_samp: 32 / 7,
    median: 4.5,
    mode: 4,
    mad: 1.5,
    product: 201_600,
    count_distinct: 5,
  };
  for (const [name, result] of Object.entries(expected)) {
    it(`${name} is the same in defAggFn, groupBy, expressions and Stats, and skips missing values`, () => {
      expectClose(only(columnOf(measure('x', { defAggFn: name }), values).groupBy([])), result);
      expectClose(only(columnOf(measure('x'), values).groupBy([], { x: name })), result);
      expectClose(reduce(`${name}(x)`, values), result);
      expectClose(DataModel.Stats[name](values), result);
    });

    it(`${name} of no values is ${name.startsWith('count') ? 0 : null}`, () => {
      for (const none of [[], [null, null]]) {
        expect(reduce(`${name}(x)`, none)).to.equal(name.startsWith('count') ? 0 : null);
        expect(DataModel.Stats[name](none)).to.equal(name.startsWith('count') ? 0 : null);
      }
    });
  }

  it('count(*) counts rows, missing or not', () => {
    expect(reduce('count(*)', values)).to.equal(11);
  });

  it('sample statistics of one value are missing, and population ones are zero', () => {
    const results = ['stddev_samp', 'var_samp', 'std', 'var_pop', 'mad'].map((name) =>
      reduce(`${name}(x)`, [3]),
    );
    expect(results).to.deep.equal([null, null, 0, 0, 0]);
  });

  it('quantile interpolates between neighbours', () => {
    const results = [0, 0.25, 0.5, 0.9, 1].map((p) => reduce(`quantile(x, ${p})`, [40, null, 10, 100, 20]));
    expectClose(results, [10, 17.5, 30, 82, 100]);
  });

  it('mode takes the first to appear among equals', () => {
    expect(reduce('mode(x)', [3, 1, 1, 3, null, null, null])).to.equal(3);
    expect(reduce('mode(x)', ['b', 'a', 'a', 'b'], text('x'))).to.equal('b');
  });

  it('list keeps order and repeats', () => {
    expect(reduce('list(x)', ['b', null, 'a', 'b'], text('x'))).to.deep.equal(['b', 'a', 'b']);
    expect(reduce('list(x)', [null])).to.equal(null);
  });

  it('min and max compare text by code point', () => {
    const texts = ['a', '😀', 'Z', '\uFF5E', null];
    expect([reduce('min(x)', texts, text('x')), reduce('max(x)', texts, text('x'))]).to.deep.equal([
      'Z',
      '😀',
    ]);
  });

  it('count_distinct counts 0 and -0 once', () => {
    expect(reduce('count(DISTINCT x)', [0, -0, 1, null])).to.equal(2);
  });

  describe('of two fields', () => {
    const rows = [
      [1, 2],
      [2, 1],
      [3, 6],
      [null, 50],
      [50, null],
    ];

    it('use only the rows that have both', () => {
      expectClose(reducePairs('weighted_avg(x, y)', rows), 22 / 9);
      expectClose(reducePairs('covar_pop(x, y)', rows), 4 / 3);
      expectClose(reducePairs('covar_samp(x, y)', rows), 2);
      expectClose(reducePairs('corr(x, y)', rows), 4 / Math.sqrt(2 * 14));
    });

    it('are missing where they would divide by zero', () => {
      expect(
        reducePairs('weighted_avg(x, y)', [
          [1, 1],
          [2, -1],
        ]),
      ).to.equal(null);
      expect(
        reducePairs('corr(x, y)', [
          [0.1, 1],
          [0.1, 2],
          [0.1, 4],
        ]),
      ).to.equal(null);
      expect(reducePairs('covar_samp(x, y)', [[1, 1]])).to.equal(null);
    });
  });

  describe('precision', () => {
    it('sums lose nothing beside a large value', () => {
      expect(reduce('sum(x)', [1e16, 1, -1e16])).to.equal(1);
      expect(reduce('sum(x)', [1, 1e100, 1, -1e100])).to.equal(2);
      expect(reduce('sum(x)', Array(10).fill(0.1))).to.equal(1);
      expect(reduce('avg(x)', [1e16, 3, -1e16])).to.equal(1);
    });

    it('variance and covariance are stable near 1e9', () => {
      const near = [4, 7, 13, 16].map((x) => 1e9 + x);
      expectClose(reduce('var_samp(x)', near), 30);
      expectClose(reduce('covar_samp(x, x)', near), 30);
    });

    it('a sum that overflows is infinite, not missing', () => {
      expect(reduce('sum(x)', [1e308, 1e308, 1])).to.equal(Infinity);
    });

    it('match worked values for eight purchases', () => {
      const minutes = [16.68, 11.5, 12.03, 14.88, 13.75, 18.11, 21.09, 23.77];
      const spreads = ['mad', 'std', 'stddev_samp'].map((name) => reduce(`${name}(x)`, minutes));
      expectClose(spreads, [3.43625, 4.057536005693604, 4.337688447944201], 1e-13);
      const rows = [4, 1, 1, 2, 3, 4, 5, 5].map((books, i) => [books, minutes[i]]);
      expectClose(reducePairs('corr(x, y)', rows), 0.9244665165964683, 1e-13);
    });
  });

  it('Stats leave their argument as it was, and take typed arrays', () => {
    for (const input of [[3, 1, 2], Float64Array.of(3, 1, 2)]) {
      expect(DataModel.Stats.median(input)).to.equal(2);
      expect([...input]).to.deep.equal([3, 1, 2]);
    }
  });
});
