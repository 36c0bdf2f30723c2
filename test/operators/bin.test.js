import { expect } from 'chai';
import fc from 'fast-check';
import { expectFailure } from '../support/assertions.js';
import {
  columnOf,
  measure,
  modelOf,
  numeric,
  orders,
  rowsOf,
  text,
  time,
  valuesOf,
} from '../support/models.js';

const COMPLETE = { enableDomainCompletion: true };
const binned = (values, rule, options) => columnOf(measure('x'), values, options).bin('x', rule);
const labels = (values, rule) => valuesOf(binned(values, rule), 'x_binned');
const allBins = (values, rule) => binned(values, rule, COMPLETE).getField('x_binned').bins();

describe('bin, of numbers', () => {
  it('adds a binned dimension and keeps the rows', () => {
    const model = binned([46, 60, null, -3], { binSize: 20 });
    expect(model.getSchema()[1]).to.deep.equal({ name: 'x_binned', type: 'dimension', subtype: 'binned' });
    expect(rowsOf(model)).to.deep.equal([
      [46, '40-60'],
      [60, '60-80'],
      [null, null],
      [-3, '-20-0'],
    ]);
  });

  it('has exact decimal edges', () => {
    expect(labels([0.3, 0.6, 0.7], { binSize: 0.1, start: 0 })).to.deep.equal([
      '0.3-0.4',
      '0.6-0.7',
      '0.7-0.8',
    ]);
    expect(labels([0.29999999999999993, 0.1 + 0.2], { binSize: 0.1 })).to.deep.equal(['0.2-0.3', '0.3-0.4']);
    expect(allBins([0.1, 0.4], { binsCount: 3 })).to.deep.equal(['0.1-0.2', '0.2-0.3', '0.3-0.4']);
    expect(labels([3e-7], { binSize: 1e-7 })).to.deep.equal(['3e-7-4e-7']);
  });

  it('agrees with whole-number arithmetic on hundredths, however sparse', () => {
    const hundredths = fc.integer({ min: -3000, max: 3000 });
    fc.assert(
      fc.property(
        fc.array(hundredths, { size: 'medium' }),
        hundredths,
        fc.integer({ min: 1, max: 900 }),
        (xs, start, size) => {
          const expected = xs.map((x) => {
            const from = start + Math.floor((x - start) / size) * size;
            return x < start ? null : `${from / 100}-${(from + size) / 100}`;
          });
          expect(
            labels(
              xs.map((x) => x / 100),
              { binSize: size / 100, start: start / 100 },
            ),
          ).to.deep.equal(expected);
        },
      ),
      { seed: 3, numRuns: 200 },
    );
  });

  it('puts any finite value inside the edges of its bin', () => {
    const values = fc.array(fc.double({ noNaN: true, noDefaultInfinity: true }), { minLength: 1 });
    fc.assert(
      fc.property(values, fc.constantFrom({}, { binsCount: 1 }, { binsCount: 7 }), (xs, rule) => {
        const field = binned(xs, rule).getField('x_binned');
        field.data().forEach((label, row) => {
          const [from, to] = field.binRange(label);
          expect(from).to.be.below(to);
          expect(xs[row]).to.be.within(from, to);
          if (xs[row] === to) expect(label).to.equal(field.bins().at(-1));
        });
      }),
      { seed: 4, numRuns: 400 },
    );
  });

  it('closes the last bin, and leaves values beyond start and end missing', () => {
    expect(labels([0, 5, 10], { binsCount: 2 })).to.deep.equal(['0-5', '5-10', '5-10']);
    expect(labels([0, 1, 9, 10, 11], { binSize: 4, start: 1, end: 10 })).to.deep.equal([
      null,
      '1-5',
      '9-10',
      '9-10',
      null,
    ]);
    expect(labels([8, 8, 9], { binSize: 4, end: 8 })).to.deep.equal(['4-8', '4-8', null]);
    expect(labels([-1, 0, 10, 50, 51], { buckets: [0, 10, 50] })).to.deep.equal([
      null,
      '0-10',
      '10-50',
      '10-50',
      null,
    ]);
    expect(allBins([], { buckets: [10, 20], start: 0, end: 99 })).to.deep.equal(['0-10', '10-20', '20-99']);
  });

  it('chooses tidy edges by default', () => {
    expect(allBins([46, 230]).join(' ')).to.equal(
      '40-60 60-80 80-100 100-120 120-140 140-160 160-180 180-200 200-220 220-240',
    );
    expect(labels([0, 1])).to.deep.equal(['0-0.1', '0.9-1']);
  });

  it('gives one bin for one value, and none for no values', () => {
    for (const rule of [{ binsCount: 5 }, {}]) {
      expect(allBins([42, 42], rule)).to.deep.equal(['42-43']);
      expect(allBins([null, null], rule)).to.deep.equal([]);
      expect(labels([null], rule)).to.deep.equal([null]);
    }
    expect(allBins([null], { binSize: 1 })).to.deep.equal([]);
  });

  it('gives an infinite value a bin only when an edge is infinite', () => {
    expect(labels([-Infinity, 1, 3, Infinity], { binsCount: 1 })).to.deep.equal([null, '1-3', '1-3', null]);
    expect(labels([1, Infinity], { binSize: 1 })).to.deep.equal(['1-2', null]);
    expect(labels([-5, Infinity], { buckets: [-Infinity, 0, Infinity] })).to.deep.equal([
      '-Infinity-0',
      '0-Infinity',
    ]);
  });

  it('groups by edge, with empty bins only under enableDomainCompletion', () => {
    const counts = (options) =>
      rowsOf(binned([105, 20, 21], { binSize: 40 }, options).aggregate(['x_binned'], { n: 'count(*)' }));
    expect(counts()).to.deep.equal([
      ['0-40', 2],
      ['80-120', 1],
    ]);
    expect(counts(COMPLETE)).to.deep.equal([
      ['0-40', 2],
      ['40-80', 0],
      ['80-120', 1],
    ]);
    expect(allBins([5], { binSize: 4, start: 0, end: 10 })).to.deep.equal(['0-4', '4-8', '8-10']);
  });

  it('knows the range of its own bins and no others', () => {
    for (const rule of [{ binSize: 5, start: -10 }, { buckets: [-10, -5, 0] }]) {
      const field = binned([-7], rule).getField('x_binned');
      expect(field.binRange('-10--5')).to.deep.equal([-10, -5]);
      for (const label of ['-10-0', '-9--4', '-15--10', 'x'])
        expectFailure(() => field.binRange(label), 'INVALID_VALUE');
    }
  });

  it('refuses too many bins: at the call, or on reading when the data decides', () => {
    expectFailure(() => binned([1], { binsCount: 1e12 }), 'LIMIT_EXCEEDED', 'limits.bins');
    expectFailure(() => binned([1], { binSize: 1e-9, start: 0, end: 1e9 }), 'LIMIT_EXCEEDED');
    expectFailure(() => labels([0, 1e300], { binSize: 1 }), 'LIMIT_EXCEEDED');
    const few = { limits: { bins: 3 } };
    expectFailure(() => binned([1], { buckets: [1, 2, 3, 4, 5] }, few), 'LIMIT_EXCEEDED');
    expectFailure(() => rowsOf(binned([0, 3], { binSize: 1 }, few)), 'LIMIT_EXCEEDED', '4 bins');
    expect(rowsOf(binned([0, 2], { binSize: 1 }, few))).to.have.length(2);
    expectFailure(() => labels([1e300], { binSize: 1 }), 'INVALID_ARGUMENT', 'too narrow');
  });

  it('refuses options that make no sense', () => {
    for (const rule of [
      ...[
        { binSize: 0 },
        { binSize: '5' },
        { binSize: NaN },
        { binsCount: 1.5 },
        { binSize: 1, binsCount: 2 },
      ],
      ...[{ buckets: [1] }, { buckets: [2, 1] }, { buckets: [1, NaN] }, { buckets: [1, 5], start: 2 }],
      ...[{ start: 2, end: 2 }, { unit: 'day' }, { name: 3 }],
    ])
      expectFailure(() => binned([1], rule), 'INVALID_ARGUMENT');
    expectFailure(() => binned([1], { size: 1 }), 'UNKNOWN_OPTION');
    expectFailure(() => binned([1], { name: 'x' }), 'DUPLICATE_FIELD');
    expectFailure(() => columnOf(text('x'), ['a']).bin('x'), 'TYPE_MISMATCH');
  });
});

describe('bin, of times', () => {
  const timeBins = (isos, rule, field, options) =>
    columnOf(time('t', field), isos.map(Date.parse), options).bin('t', rule).getField('t_binned');

  it('writes a month back as it was read, whatever the host zone', () => {
    const bins = timeBins(['2022-03-01', '2022-03-31'], { unit: 'month' }, { format: '%Y-%m-%d' });
    expect(bins.subtype()).to.equal('temporal');
    expect(bins.formattedData()).to.deep.equal(['2022-03-01', '2022-03-01']);
  });

  it('follows the zone across a midnight that never was', () => {
    const zone = { timeZone: 'America/Sao_Paulo' };
    const field = timeBins(['2017-10-14T12:00Z', '2017-10-16T12:00Z'], { unit: 'day' }, zone, COMPLETE);
    const starts = ['2017-10-14T03:00Z', '2017-10-15T03:00Z', '2017-10-16T02:00Z'].map(Date.parse);
    expect(field.bins()).to.deep.equal(starts);
    expect(field.binRange(starts[1])).to.deep.equal([starts[1], starts[1] + 23 * 3_600_000]);
    expectFailure(() => field.binRange(starts[1] + 1), 'INVALID_VALUE');
  });

  it('keeps a repeated hour as two bins', () => {
    const field = timeBins(
      ['2024-11-03T05:30Z', '2024-11-03T06:30Z'],
      { unit: 'hour' },
      { timeZone: 'America/New_York' },
    );
    expect(field.data()).to.deep.equal(['2024-11-03T05:00Z', '2024-11-03T06:00Z'].map(Date.parse));
  });

  it('knows every unit, with a step', () => {
    for (const [unit, step, start] of [
      ['second', 10, '2024-05-15T13:47:30Z'],
      ['minute', 15, '2024-05-15T13:45Z'],
      ['hour', 6, '2024-05-15T12:00Z'],
      ['day', 1, '2024-05-15'],
      ['week', 1, '2024-05-12'],
      ['isoWeek', 1, '2024-05-13'],
      ['month', 6, '2024-01-01'],
      ['quarter', 1, '2024-04-01'],
      ['year', 10, '2020-01-01'],
    ])
      expect(timeBins(['2024-05-15T13:47:38.5Z'], { unit, step }).data(), unit).to.deep.equal([
        Date.parse(start),
      ]);
  });

  it('refuses too many bins, and the options of numbers', () => {
    expectFailure(() => timeBins(['1970-01-01', '2024-01-01'], { unit: 'second' }).data(), 'LIMIT_EXCEEDED');
    for (const rule of [
      undefined,
      { unit: 'days' },
      { unit: 'day', step: 0 },
      { unit: 'year', step: 1e9 },
      { binSize: 5 },
    ])
      expectFailure(() => timeBins([], rule), 'INVALID_ARGUMENT');
  });
});

describe('bin, under a selection', () => {
  it("selects exactly a clicked bin's rows", () => {
    const root = modelOf(
      [numeric('id'), measure('x')],
      [0.2, 0.3, 0.39, 0.4, null, 0.5].map((x, id) => [id, x]),
    );
    const histogram = root.bin('x', { binsCount: 3 }).groupBy(['x_binned']);
    for (const [label, ids] of [
      ['0.3-0.4', [1, 2]],
      ['0.4-0.5', [3, 5]],
      [null, [4]],
    ]) {
      histogram.propagate([['x_binned'], [label]]);
      expect(valuesOf(root.snapshot(), 'id')).to.deep.equal(ids);
    }
  });

  it('selects the rows of a month', () => {
    const root = orders();
    root.bin('day', { unit: 'month' }).groupBy(['day_binned']).propagate({ day_binned: '2024-02-01' });
    expect(valuesOf(root.snapshot(), 'id')).to.deep.equal([3, 4]);
  });

  it('keeps its edges and empty bins, even when first read under the selection', () => {
    for (const rule of [{ binsCount: 3 }, { binSize: 3, start: 1, end: 10 }]) {
      const root = columnOf(measure('x'), [1, 5, 6, 10], COMPLETE);
      const histogram = root.bin('x', rule).aggregate(['x_binned'], { n: 'count(*)' });
      root.propagate('x BETWEEN 5 AND 6');
      expect(rowsOf(histogram.snapshot())).to.deep.equal([
        ['1-4', 0],
        ['4-7', 2],
        ['7-10', 0],
      ]);
    }
  });

  it('is not upset by outliers that were filtered out before binning', () => {
    const root = columnOf(measure('x'), [1, 2.5, 1e12, -1e300]);
    root.select('x BETWEEN 0 AND 9').bin('x', { binSize: 1 }).propagate({ x_binned: '2-3' });
    expect(valuesOf(root.snapshot(), 'x')).to.deep.equal([2.5]);
  });
});

describe('bin, stored as a query', () => {
  it('keeps the request, so other data gets its own edges', () => {
    const query = binned([0, 10], { binsCount: 2, name: 'b' }).toQuery();
    expect(query.steps).to.deep.equal([{ op: 'bin', field: 'x', name: 'b', binsCount: 2 }]);
    expect(valuesOf(columnOf(measure('x'), [0, 4]).query(query), 'b')).to.deep.equal(['0-2', '2-4']);
  });

  it('survives JSON, infinite edges included', () => {
    const model = orders()
      .bin('units', { buckets: [-Infinity, 5, Infinity] })
      .bin('day', { unit: 'week', step: 2 });
    expect(orders().query(JSON.stringify(model.toQuery())).getData()).to.deep.equal(model.getData());
  });
});
