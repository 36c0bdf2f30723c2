import { expect } from 'chai';
import { disagreement } from './agreement.js';
import { both, measure } from './both.js';

const SCHEMA = [{ name: 'shop' }, { name: 'item' }, measure('price')];
const SALES = [
  ['north', 'tea', 10],
  ['north', 'jam', 20],
  ['south', 'tea', 60],
  ['south', 'oil', 5],
  [null, 'jam', 70],
  ['east', null, 1],
  ['east', 'tea', 33],
];

const totals = (sales, key) => sales.groupBy([key]).project(['price']);
const stacked = (sales) => totals(sales, 'shop').concat(totals(sales, 'item'));
const paired = (sales, type) =>
  totals(sales, 'shop').join(totals(sales, 'item').rename({ price: 'other' }), {
    where: 'price < other',
    type,
  });
const twice = (view) => view.concat(view);
const withGroups = (sales) => twice(sales.project(['shop']).join(sales.groupBy(['shop']), { on: 'shop' }));

/** Views that hide what tells their rows apart. Each has a condition on an aggregate. */
const VIEWS = {
  'a concat': [stacked, 'price > 80'],
  'a concat of concats': [(sales) => stacked(sales).concat(sales.groupBy([])), 'price BETWEEN 30 AND 65'],
  'a concat of groups and rows': [
    (sales) => totals(sales, 'shop').concat(sales.project(['price'])),
    'price > 62',
  ],
  ...Object.fromEntries(
    ['inner', 'full', 'semi'].map((type) => [
      `a concat of ${type} joins`,
      [(sales) => twice(paired(sales, type)), 'price > 62'],
    ]),
  ),
  'a concat of rows that are joined to their groups': [withGroups, 'price > 32'],
  ...Object.fromEntries(
    ['inner', 'full'].map((type) => [
      `a concat of a ${type} join and groups of the same table`,
      [(sales) => paired(sales, type).concat(totals(sales, 'item'), { fields: 'all' }), 'price > 62'],
    ]),
  ),
};

/** Adds the tests that a selection on an aggregate keeps the rows that it keeps in memory, and no more. */
export function itFindsChosenRowsAgain(engineOf) {
  const expectAgreement = async (there, here) =>
    expect(disagreement(await there.snapshot().collect(), here.snapshot())).to.equal(undefined);

  for (const [name, [viewOf, condition]] of Object.entries(VIEWS)) {
    it(`keeps only the chosen rows of ${name}`, async () => {
      const tables = await both(engineOf(), 'chosen', SCHEMA, SALES);
      const views = tables.map(viewOf);
      for (const view of views) view.propagate(condition);
      expect(views[1].snapshot().rowCount).to.be.within(1, views[1].rowCount - 1);
      await expectAgreement(...views);
      await expectAgreement(...tables);
    });
  }

  it('chooses rows under other selections, and keeps them when those are cleared', async () => {
    const tables = await both(engineOf(), 'chosen', SCHEMA, SALES);
    const views = tables.map((sales) => {
      const view = withGroups(sales);
      sales.propagate({ item: 'tea' });
      view.propagate('price > 20', null, { sourceId: 'first' });
      view.propagate('price < 50', null, { sourceId: 'second' });
      sales.propagate(null);
      return view;
    });
    expect(views[1].snapshot().toObjects()).to.deep.equal(Array(2).fill({ shop: 'east', price: 34 }));
    await expectAgreement(...views);
  });
}
