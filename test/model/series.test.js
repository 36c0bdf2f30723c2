import { expect } from 'chai';
import { expectFailure } from '../support/assertions.js';
import { measure, modelOf, orders, text, time } from '../support/models.js';

describe('toSeries', () => {
  it('gives one series for a field, with times as dates and gaps as null', () => {
    const model = modelOf(
      [time('t'), measure('v', { displayName: 'Volume', meta: { axis: 2 } })],
      [
        [5, null],
        [0, 2],
      ],
    );
    expect(model.toSeries({ x: 't', y: 'v' })).to.deep.equal([
      {
        key: 'v',
        name: 'Volume',
        meta: { axis: 2 },
        values: [
          { x: new Date(5), y: null },
          { x: new Date(0), y: 2 },
        ],
      },
    ]);
  });

  it('splits by fields, and derives what is not given', () => {
    const series = orders().toSeries({
      x: 'id',
      y: 'units',
      by: 'region',
      series: { south: { name: 'The South', meta: { dash: true } }, mars: { name: 'Mars' } },
    });
    expect(
      series.map(({ key, name, meta, values }) => [key, name, meta, values.map(({ x }) => x)]),
    ).to.deep.equal([
      ['north', 'north', null, [1, 3, 5]],
      ['south', 'The South', { dash: true }, [2, 6]],
      ['\\N', '(missing)', null, [4]],
    ]);
  });

  it('gives a series for each group and listed measure', () => {
    const series = orders()
      .limit(2)
      .toSeries({ x: 'id', y: ['units', 'price'], by: ['region'] });
    expect(series.map(({ key, name, values }) => [key, name, values[0].y])).to.deep.equal([
      ['north|units', 'north, units', 10],
      ['north|price', 'north, price', 2],
      ['south|units', 'south, units', 4],
      ['south|price', 'south, price', 9],
    ]);
  });

  it('never gives two series one key', () => {
    const parts = [null, '', '|', '\\', '\\N', 'null', 'a|', '\\|', 'constructor'];
    const model = modelOf(
      [text('a'), text('b'), measure('v')],
      parts.flatMap((a) => parts.map((b) => [a, b, 1])),
    );
    expect(new Set(model.toSeries({ x: 'v', y: 'v', by: ['a', 'b'] }).map(({ key }) => key)).size).to.equal(
      81,
    );
  });

  it('has no groups in an empty model', () => {
    expect(orders().limit(0).toSeries({ x: 'id', y: 'units', by: 'region' })).to.deep.equal([]);
    expect(orders().limit(0).toSeries({ x: 'id', y: 'units' })[0].values).to.deep.equal([]);
  });

  it('refuses bad options', () => {
    expectFailure(() => orders().toSeries(), 'INVALID_ARGUMENT', 'x and y');
    expectFailure(() => orders().toSeries({ x: 'id', y: 'unit' }), 'UNKNOWN_FIELD');
    expectFailure(
      () => orders().toSeries({ x: 'id', y: 'units', series: { a: { colour: 1 } } }),
      'UNKNOWN_OPTION',
    );
  });
});
