import { expect } from 'chai';
import { disagreement } from './agreement.js';
import { both, expectSame, measure } from './both.js';

const SCHEMA = [
  { name: 'id', subtype: 'numeric' },
  { name: 'shop' },
  { name: 'size', order: ['S', 'M', 'L'] },
  { name: 'wanted', order: ['S', 'M', 'L'] },
  { name: 'band', subtype: 'binned' },
  measure('x'),
];
// As text, the sizes and the labels sort in other orders. Two bands start at one edge.
const SHIRTS = [
  [1, 'a', 'L', 'S', '100-200', 105],
  [2, 'a', 'S', 'M', '20-40', 25],
  [3, 'a', 'M', 'M', '20-30', -15],
  [4, 'b', 'XL', 'A', '-10--5', 25],
  [5, 'b', 'A', 'L', '-5-0', 5],
  [6, 'b', null, 'S', null, null],
  [7, 'c', null, null, null, null],
  [8, 'd', 'M', null, '5-10', 110],
];

const extremes = (field) => ({ low: `min(${field})`, high: `max(${field})` });

/** Adds the tests that bins, and text with an `order`, compare in a database as they do in memory. */
export function itFollowsTheOrderOfFields(engineOf) {
  const shirts = () => both(engineOf(), 'shirts', SCHEMA, SHIRTS);
  const binned = async () =>
    (await shirts()).map((model) => model.sort(['id']).bin('x', { name: 'bin', binSize: 20 }));
  const idsOf = async (model) => (await model.sort(['id']).collect()).getField('id').data();
  const expectAll = async (list) => {
    const pair = await binned();
    for (const steps of list) {
      await expectSame([pair], steps, { inOrder: true }).catch((error) => {
        if (!(engineOf().isOld && /cannot run window/.test(error.message))) throw error;
      });
    }
  };

  it('compares by order and by bin', async () => {
    const [there] = await binned();
    expect(await idsOf(there.select("size > 'M'"))).to.deep.equal([1, 4, 5]);
    expect(await idsOf(there.select({ bin: { $gte: '20-40' } }))).to.deep.equal([1, 2, 4, 8]);
    const conditions = [
      ...['<', '<=', '>', '>='].flatMap((is) => [
        `size ${is} wanted`,
        `band ${is} '20-30'`,
        `'B' ${is} size`,
      ]),
      "bin BETWEEN '-20-0' AND '20-40'",
      'size < NULL',
    ];
    const tests = Object.fromEntries(conditions.map((condition, i) => [`test${i}`, condition]));
    await expectAll([
      (model) => Object.entries(tests).reduce((made, each) => made.calculateVariable(...each), model),
      (model) => model.calculateVariable('least', "least(size, wanted, 'L')"),
      (model) => model.calculateVariable('greatest', 'greatest(band, bin)'),
    ]);
  });

  it('finds the least and the greatest by order and by bin', async () => {
    const [there] = await binned();
    const total = await there.aggregate([], { ...extremes('size'), top: 'max(bin)' }).collect();
    expect(total.getRow(0)).to.deep.equal({ low: 'S', high: 'XL', top: '100-120' });
    await expectAll(
      ['size', 'band', 'bin'].flatMap((field) => [
        (model) => model.aggregate(['shop'], extremes(field)),
        (model) => model.aggregate(['shop'], { some: `max(${field}) FILTER (WHERE id > 1)` }),
        (model) => model.aggregate(['shop'], extremes(field)).aggregate([], extremes('high')),
        (model) => model.aggregate(['shop'], { isSpread: `min(${field}) < max(${field})` }),
        (model) => model.select('id < 0').aggregate([], extremes(field)),
        (model) => model.groupBy(['id', field]).aggregate([], { ...extremes(field), x: 'avg(x)' }),
        (model) => model.window({ partitionBy: ['shop'] }, extremes(field)),
        (model) => model.window({ orderBy: ['id'], frame: [-1, 0] }, extremes(field)),
      ]),
    );
  });

  it('sorts, groups and compares as bins what a reducer or a window takes from bins', async () => {
    const reduced = ['first', 'last', 'mode', 'max'].map(
      (name) => (model) => model.aggregate(['shop'], { got: `${name}(bin)` }),
    );
    const shifted = ['lag(bin)', "lead(bin, 1, 'none')", 'fill_down(bin)'].map(
      (got) => (model) => model.window({ orderBy: ['id'] }, { got }),
    );
    await expectAll(
      [...reduced, ...shifted].flatMap((take) => [
        (model) => take(model).sort([['got', 'desc']]),
        (model) => take(model).aggregate(['got'], { n: 'count(*)' }),
        (model) => take(model).select("got >= '20-40'"),
      ]),
    );
  });

  it('carries a brush over bins to the table', async () => {
    const tables = await shirts();
    for (const table of tables) {
      const bars = table.bin('x', { name: 'bin', binSize: 20 }).groupBy(['bin']);
      bars.propagate({ bin: { $gte: '20-40', $lte: '100-120' } });
    }
    const [there, here] = tables.map((table) => table.snapshot());
    expect(await idsOf(there)).to.deep.equal([1, 2, 4, 8]);
    expect(disagreement(await there.collect(), here)).to.equal(undefined);
  });
}
