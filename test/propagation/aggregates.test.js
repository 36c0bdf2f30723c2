import { expect } from 'chai';
import { rowsOf } from '../support/models.js';
import { record, sales, seen, shops } from './shop.js';

// Units by shop: a 16, b 11, c 1, d 8. By item: pen 17, ink 10, pad 1, missing 8.
describe('a condition on an aggregate', () => {
  let root, byShop;
  beforeEach(() => {
    root = sales();
    byShop = root.groupBy(['shop']);
  });

  it('selects every source row of the groups that meet it', () => {
    byShop.propagate('units > 10');
    expect(seen(root)).to.eql([1, 2, 3, 5]);
  });

  it('is resolved under the other sources, and not under its own last selection', () => {
    root.propagate({ item: { $in: ['ink', 'pad'] } });
    byShop.propagate({ shop: 'a' }).propagate('units < 5');
    expect(seen(root)).to.eql([2, 4]);
  });

  it('is resolved once', () => {
    byShop.propagate('units > 10');
    root.propagate({ item: 'ink' });
    expect(rowsOf(byShop.snapshot())).to.eql([
      ['a', 6, 4],
      ['b', 4, 9],
    ]);
  });

  it('can choose the missing key, or no group', () => {
    const byItem = root.groupBy(['item']);
    byItem.propagate({ units: 8 });
    expect(seen(root)).to.eql([6]);
    byItem.propagate('units > 99');
    expect(seen(root)).to.eql([]);
  });

  it('may be mixed with conditions on keys', () => {
    byShop.propagate("units > 10 AND shop <> 'a'");
    expect(seen(root)).to.eql([2, 5]);
    byShop.propagate("units > 12 OR shop = 'c'");
    expect(seen(root)).to.eql([1, 3, 4]);
  });

  it('is all or nothing on a grand total', () => {
    const total = root.groupBy([]);
    total.propagate('units = 36');
    expect(seen(root)).to.have.length(6);
    total.propagate('units = 35');
    expect(seen(root)).to.eql([]);
  });

  it('works at the grain of a regrouped model', () => {
    root.groupBy(['shop', 'item']).groupBy(['item']).propagate('units > 9');
    expect(seen(root)).to.eql([1, 2, 3, 5]);
  });

  it('works when the aggregate has become a key', () => {
    root.aggregate(['shop'], { n: 'count(*)' }).aggregate(['n'], { shops: 'count(*)' }).propagate({ n: 1 });
    expect(seen(root)).to.eql([4, 6]);
  });

  it('works when the keys are projected away, and through a calculated field', () => {
    byShop.project(['units']).calculateVariable('twice', 'units * 2').sort(['twice']).propagate('twice < 20');
    expect(seen(root)).to.eql([4, 6]);
  });

  it('chooses only among the groups that the emitter shows', () => {
    byShop
      .sort([['units', 'desc']])
      .limit(2)
      .propagate('units < 12');
    expect(seen(root)).to.eql([2, 5]);
  });

  it('works through a join, beside a condition on the other side', () => {
    const places = shops();
    const joined = places.join(byShop, { on: 'shop' });
    joined.propagate('units > 10');
    expect(seen(root)).to.eql([1, 2, 3, 5]);
    joined.propagate("units > 10 AND city = 'Oslo'");
    expect([seen(root), seen(places, 'shop')]).to.eql([
      [1, 3],
      ['a', 'c'],
    ]);
  });

  it('reaches both sides of a concat', () => {
    const other = sales();
    const both = byShop.concat(other.select({ item: 'ink' }).groupBy(['shop']));
    both.propagate('units >= 6 AND units <= 8');
    expect([seen(root), seen(other)]).to.eql([[6], [1, 3]]);
    expect(seen(both, 'units')).to.eql([8, 6]);
  });

  it('keeps the rows of both sides when they have one source', () => {
    const both = byShop.rename({ shop: 'k' }).concat(root.groupBy(['item']).rename({ item: 'k' }));
    both.propagate('units >= 16');
    expect(seen(root)).to.eql([1, 3, 5]);
    expect(seen(both, 'k')).to.eql(['a', 'pen']);
  });

  it('filters the output of a union', () => {
    const both = byShop.union(sales().limit(2).groupBy(['shop'])).propagate('units > 9');
    expect([seen(both, 'units'), root.snapshot() === root]).to.eql([[16, 11, 10], true]);
  });

  it('is edited as the groups that it came to', () => {
    const calls = record(root);
    byShop.propagate('units > 10').propagate({ shop: 'a' }, null, { mode: 'toggle' });
    expect(seen(root)).to.eql([2, 5]);
    byShop.propagate('units < 2', null, { mode: 'add' });
    expect(seen(root)).to.eql([2, 4, 5]);
    expect(calls.at(-1).info.selections[0].condition).to.eql([['shop'], ['b'], ['c']]);
    byShop.propagate([['shop'], ['b'], ['c']], null, { mode: 'toggle' });
    expect(root.snapshot()).to.equal(root);
  });

  it('can be added to a selection of keys', () => {
    byShop.propagate({ shop: 'c' }).propagate('units > 12', null, { mode: 'add' });
    expect(seen(root)).to.eql([1, 3, 4]);
  });
});

describe('a condition on a window field', () => {
  it('is resolved once, to the rows that meet it', () => {
    const root = sales();
    const ranked = root.window(
      { partitionBy: ['shop'], orderBy: [['units', 'desc']] },
      { place: 'row_number()' },
    );
    ranked.propagate({ place: 2 });
    expect(seen(root)).to.eql([2, 3]);
    expect(seen(ranked, 'place')).to.eql([1, 1]);
  });

  it('over groups is resolved to their keys', () => {
    const root = sales();
    root
      .groupBy(['shop'])
      .window({ orderBy: [['units', 'desc']] }, { place: 'rank()' })
      .propagate('place > 2');
    expect(seen(root)).to.eql([4, 6]);
  });
});
