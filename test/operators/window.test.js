import { expect } from 'chai';
import fc from 'fast-check';
import { DataModel } from 'measurand';
import { expectClose, expectFailure } from '../support/assertions.js';
import { columnOf, measure, modelOf, numeric, orders, text, valuesOf } from '../support/models.js';

const over = (model, options, spec) => valuesOf(model.window(options, { out: spec }), 'out');
const of = (values, options, spec) => over(columnOf(measure('x'), values), options, spec);

describe('window', () => {
  it('reduces the whole partition, inside any expression, and keeps the row order', () => {
    expectClose(over(orders(), { partitionBy: 'region' }, 'units / sum(units)'), [
      10 / 16,
      4 / 12,
      6 / 16,
      1,
      null,
      8 / 12,
    ]);
    expect(over(orders(), { orderBy: [['id', 'desc']], frame: [null, null] }, 'first(item)')).to.deep.equal(
      Array(6).fill('ink'),
    );
  });

  it('runs in the order asked, skipping missing values', () => {
    const options = { partitionBy: ['region'], orderBy: [['id', 'desc']], frame: [null, 0] };
    expect(over(orders(), options, 'sum(units)')).to.deep.equal([16, 12, 6, 1, null, 8]);
    expect(of([1, 2, 4], { frame: [1, 2] }, 'sum(x)')).to.deep.equal([6, 4, null]);
  });

  it('ranks ties together, and missing values where nulls says', () => {
    const ranked = (spec, more) => of([20, 10, null, 20, null], { orderBy: 'x', ...more }, spec);
    expect(ranked('row_number()')).to.deep.equal([2, 1, 4, 3, 5]);
    expect(ranked('RANK()')).to.deep.equal([2, 1, 4, 2, 4]);
    expect(ranked('rank()', { nulls: 'first' })).to.deep.equal([4, 3, 1, 4, 1]);
    expect(ranked('dense_rank()')).to.deep.equal([2, 1, 3, 2, 3]);
    expect(ranked('percent_rank()')).to.deep.equal([0.25, 0, 0.75, 0.25, 0.75]);
    expect(ranked('cume_dist()')).to.deep.equal([0.6, 0.2, 1, 0.6, 1]);
    expect(ranked('ntile(3)')).to.deep.equal([1, 1, 2, 2, 3]);
    expect(ranked('ntile(9)')).to.deep.equal([2, 1, 4, 3, 5]);
    expect(over(columnOf(text('x'), ['ä', 'z']), { orderBy: 'x', collation: 'de' }, 'rank()')).to.deep.equal([
      1, 2,
    ]);
  });

  it('shifts and fills within a partition', () => {
    const byRegion = (spec) => over(orders(), { partitionBy: 'region', orderBy: 'id' }, spec);
    expect(byRegion('lag(item)')).to.deep.equal([null, null, 'pen', null, 'pen', 'ink']);
    expect(byRegion("lead(item, 1, 'none')")).to.deep.equal(['pen', null, 'ink', 'none', 'none', 'none']);
    expect(byRegion('lag(units, 2, id)')).to.deep.equal([1, 2, 3, 4, 10, 6]);
    expect(byRegion('fill_down(units)')).to.deep.equal([10, 4, 6, 1, 6, 8]);
    expect(of([null, 1, null, 2, null], {}, 'fill_up(x)')).to.deep.equal([1, 1, 2, 2, null]);
  });

  it("gives, for every reducer, what aggregate gives for each frame's rows", () => {
    const calls = Object.keys(DataModel.Stats).map((name) => {
      if (name === 'quantile') return 'quantile(x, 0.3)';
      return /^(co[rv]|weighted)/.test(name) ? `${name}(x, y)` : `${name}(x)`;
    });
    calls.push(
      'count(*)',
      ...['min', 'max', 'mode', 'last', 'count_distinct', 'list'].map((name) => `${name}(t)`),
    );
    const specs = [
      ...calls,
      ...calls.map((call) => `${call} FILTER (WHERE y > 0)`),
      ['x', 'y', (xs, ys) => xs[0] - ys.at(-1)],
    ];
    const results = Object.fromEntries(specs.map((spec, i) => [`r${i}`, spec]));
    const schema = [numeric('key'), measure('x'), measure('y'), text('t')];
    const number = fc.option(fc.integer({ min: -4, max: 6 }));
    const row = fc.tuple(fc.nat(1), number, number, fc.constantFrom('b', 'a', 'c', null));
    const bound = fc.option(fc.integer({ min: -7, max: 7 }), { freq: 3 });
    fc.assert(
      fc.property(fc.array(row, { maxLength: 24, size: 'max' }), bound, bound, (rows, from, to) => {
        fc.pre((from ?? -9) <= (to ?? 9));
        const actual = modelOf(schema, rows)
          .window({ partitionBy: 'key', frame: [from, to] }, results)
          .toObjects();
        rows.forEach((current, i) => {
          const peers = rows.filter(([key]) => key === current[0]);
          const at = peers.indexOf(current);
          const frame = peers.filter((_, j) => j >= at + (from ?? -99) && j <= at + (to ?? 99));
          const [expected] = modelOf(schema, frame).aggregate([], results).toObjects();
          for (const name in results)
            expectClose([results[name], actual[i][name]], [results[name], expected[name]], 1e-12);
        });
      }),
      { seed: 8, numRuns: 50 },
    );
  });

  it('forgets a huge or infinite value once it has left the frame', () => {
    for (const huge of [1e16, 1e200, Infinity]) {
      const last = (spec) => of([huge, 1, 2, 4, 8], { frame: [-1, 0] }, spec).slice(2);
      expect(last('sum(x)')).to.deep.equal([3, 6, 12]);
      expect(last('std(x)')).to.deep.equal([0.5, 1, 2]);
      expect(last('mad(x)')).to.deep.equal([0.5, 1, 2]);
      expect(last('product(x)')).to.deep.equal([2, 8, 32]);
    }
  });

  it('compensates sums, and keeps the spread of values near 1e9', () => {
    for (const from of [null, -5]) {
      expect(of([1e16, 1, -1e16], { frame: [from, 0] }, 'sum(x)')[2]).to.equal(1);
      expect(of([1, Infinity, 1], { frame: [from, 0] }, 'sum(x)')).to.deep.equal([1, Infinity, Infinity]);
      const near = [1e9, 1e9 + 1, 1e9 + 1];
      expectClose(of(near, { frame: [from, 0] }, 'var_pop(x)'), [0, 1 / 4, 2 / 9], 1e-15);
      expectClose(of(near, { frame: [from, 0] }, 'mad(x)'), [0, 1 / 2, 4 / 9], 1e-15);
    }
  });

  it('handles frames of fifty thousand rows', () => {
    const values = Array.from({ length: 100_000 }, (_, i) => i);
    const names = ['avg', 'min', 'median', 'mode', 'count_distinct', 'mad'];
    const model = columnOf(measure('x'), values).window(
      { frame: [-49_999, 0] },
      Object.fromEntries(names.map((name) => [name, `${name}(x)`])),
    );
    expect(Object.values(model.getRow(99_999))).to.deep.equal([
      99_999, 74_999.5, 50_000, 74_999.5, 50_000, 50_000, 12_500,
    ]);
  });

  it('runs a registered reducer, and a callback during the call', () => {
    const unregister = DataModel.Reducers.register('span', (xs) => xs.at(-1) - xs[0]);
    try {
      expect(of([1, 4, 9], { frame: [-1, 0] }, 'span(x)')).to.deep.equal([0, 3, 5]);
    } finally {
      unregister();
    }
    let calls = 0;
    columnOf(measure('x'), [null, 1, 2]).window({ frame: [0, 0] }, { n: ['x', () => ++calls] });
    expect(calls).to.equal(2);
  });

  it('refuses lists past the limit on rows', () => {
    const model = columnOf(measure('x'), [1, 2, 3, 4], { limits: { rows: 9 } });
    expectFailure(() => over(model, { frame: [null, 0] }, 'list(x)'), 'LIMIT_EXCEEDED');
  });

  it('throws mistakes at the call', () => {
    const refuses = (options, results, ...expected) =>
      expectFailure(() => orders().window(options, results), ...expected);
    refuses({ orderBy: 'id' }, { s: 'sum(units)' }, 'INVALID_ARGUMENT', '[null, 0]');
    for (const frame of [[1, 0], [0], [0.5, 1], [undefined, 0], 3])
      refuses({ frame }, {}, 'INVALID_ARGUMENT', 'frame');
    for (const s of [
      'ntile(0)',
      'lag(units, -1)',
      'rank(id)',
      'rank() FILTER (WHERE id > 1)',
      'sum(lag(units))',
    ])
      refuses({}, { s }, 'INVALID_EXPRESSION');
    refuses({}, { units: 'rank()' }, 'DUPLICATE_FIELD');
    refuses({ partition: 'id' }, {}, 'UNKNOWN_OPTION', 'partitionBy');
    refuses({}, undefined, 'INVALID_ARGUMENT');
  });

  it('is computed again under a selection', () => {
    const root = orders();
    const running = root.window({ orderBy: 'id', frame: [null, 0] }, { total: 'sum(units)' });
    root.propagate({ region: 'south' });
    expect(valuesOf(running.snapshot(), 'total')).to.deep.equal([4, 12]);
  });

  it('resolves a selection on its own field to rows', () => {
    const root = orders();
    root.window({ orderBy: [['units', 'desc']] }, { place: 'rank()' }).propagate('place <= 2');
    expect(valuesOf(root.snapshot(), 'id')).to.deep.equal([1, 6]);
  });

  it('is stored as a query, unless it has a callback', () => {
    const model = orders().window(
      { partitionBy: 'region', orderBy: ['day', 'desc'], nulls: 'first', frame: [null, 1] },
      {
        a: 'units - lag(units, 1, 0)',
        b: 'count(*) FILTER (WHERE price > 2)',
        c: 'row_number()',
        d: 'lead(day)',
      },
    );
    expect(orders().query(JSON.stringify(model.toQuery())).getData()).to.deep.equal(model.getData());
    expectFailure(
      () =>
        orders()
          .window({}, { n: ['units', () => 1] })
          .toQuery(),
      'NOT_SERIALIZABLE',
      'window',
    );
  });
});
