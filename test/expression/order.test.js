import { expect } from 'chai';
import { DataModel } from 'measurand';
import { expectFailure } from '../support/assertions.js';
import { measure, modelOf, numeric, rowsOf, text, valuesOf } from '../support/models.js';

// As text these labels would sort '-20-0', '-40--20', '100-120', '20-40', '80-100'.
const cars = () => modelOf([measure('hp')], [[85], [110], [null], [-5], [25], [-30]]);
const binned = (root = cars()) => root.bin('hp', { binSize: 20, name: 'b' });

const SIZES = { order: ['S', 'M', 'L'] };
const shirts = () =>
  modelOf(
    [text('size', SIZES), text('wanted', SIZES), text('plain')],
    [
      ['M', 'L', 'S'],
      ['S', 'S', 'M'],
      ['L', 'S', 'S'],
      [null, 'M', 'M'],
      ['B', 'L', 'C'],
    ],
  );

describe('comparing bins', () => {
  const kept = (condition) => valuesOf(binned().select(condition), 'hp');

  it('goes by edge in every form of a condition', () => {
    expect(kept("b >= '80-100'")).to.deep.equal([85, 110]);
    expect(kept("'-20-0' > b")).to.deep.equal([-30]);
    expect(kept({ b: { $lte: '20-40' } })).to.deep.equal([-5, 25, -30]);
    expect(kept({ field: 'b', operator: 'between', value: ['20-40', '100-120'] })).to.deep.equal([
      85, 110, 25,
    ]);
    expect(kept("NOT b < '80-100'")).to.deep.equal([85, 110]);
    expect(kept('b < NULL')).to.deep.equal([]);
  });

  it('goes by edge in a frame, and in what a reducer makes of bins', () => {
    const ran = binned().window({ frame: [null, 0] }, { low: 'min(b)' });
    expect(valuesOf(ran, 'low')).to.deep.equal(['80-100', '80-100', '80-100', '-20-0', '-20-0', '-40--20']);
    const highs = binned().select('hp > 0').aggregate(['hp'], { high: 'max(b)' });
    expect(valuesOf(highs.sort(['high']), 'high')).to.deep.equal(['20-40', '80-100', '100-120']);
  });

  it('goes by edge in min, max, least and greatest', () => {
    expect(rowsOf(binned().aggregate([], { low: 'min(b)', high: 'max(b)' }))).to.deep.equal([
      ['-40--20', '100-120'],
    ]);
    const running = binned().window({ frame: [null, 0] }, { top: 'max(b)' });
    expect(valuesOf(running, 'top')).to.deep.equal(['80-100', ...Array(5).fill('100-120')]);
    const capped = binned().calculateVariable('c', "least(b, '80-100')");
    expect(valuesOf(capped, 'c').slice(0, 2)).to.deep.equal(['80-100', '80-100']);
    expect(valuesOf(binned().impute(['b'], { reducer: 'max' }), 'b')[2]).to.equal('100-120');
  });

  it('refuses a value that is no label', () => {
    expectFailure(() => kept('b > 100'), 'INVALID_VALUE', '"100"', 'the field that was binned');
  });

  it('is stored as it was written, and holds after a round trip', () => {
    const model = binned().select("b >= '80-100'").aggregate([], { low: 'min(b)' });
    expect(JSON.stringify(model.toQuery())).to.include("b >= '80-100'").and.include('"min(b)"');
    expect(rowsOf(cars().query(model.toQuery()))).to.deep.equal([['80-100']]);
    const loaded = DataModel.fromJSON(binned().toJSON());
    expect(valuesOf(loaded.select("b > '80-100'"), 'hp')).to.deep.equal([110]);
  });

  it('selects the source rows of a range of bins', () => {
    const root = cars();
    const bars = binned(root).groupBy(['b']);
    bars.propagate("b BETWEEN '80-100' AND '100-120'");
    const state = JSON.stringify(root.getSelections());
    root.clearSelections().restoreSelections(state);
    expect(valuesOf(root.snapshot(), 'hp')).to.deep.equal([85, 110]);
  });
});

describe('comparing text that has an order', () => {
  const kept = (condition) => valuesOf(shirts().select(condition), 'size');

  it('follows the order, with unlisted values last', () => {
    expect(kept("size >= 'M'")).to.deep.equal(['M', 'L', 'B']);
    expect(kept("size > 'A'")).to.deep.equal(['B']);
    expect(kept('size < wanted')).to.deep.equal(['M']);
    expect(kept('plain > size')).to.deep.equal(['S', 'B']);
    expect(kept("coalesce(size, 'S') < 'M'")).to.deep.equal(['S', null]);
  });

  it('follows it in reducers, and in what is made of them', () => {
    const ends = shirts().aggregate([], { low: 'min(size)', high: 'max(wanted)', big: "max(wanted) > 'M'" });
    expect(rowsOf(ends)).to.deep.equal([['S', 'L', true]]);
    expect(ends.select("high > 'M'").rowCount).to.equal(1);
  });

  it('compares plain text once the field is joined to nothing', () => {
    expect(kept("size || '' >= 'M'")).to.deep.equal(['M', 'S']);
  });

  it('refuses two fields with different orders', () => {
    const model = modelOf([text('a', SIZES), text('b', { order: ['L', 'M'] })], [['M', 'L']]);
    expectFailure(() => model.select('a < b'), 'TYPE_MISMATCH', '"a"', '"b"');
    expect(model.select('a <> b').rowCount).to.equal(1);
  });

  it('leaves numbers to compare by value', () => {
    const model = modelOf([numeric('n', { order: [8, 4] })], [[4], [8]]);
    expect(valuesOf(model.select('n > 5'), 'n')).to.deep.equal([8]);
  });
});
