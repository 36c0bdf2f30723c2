import { expect } from 'chai';
import { measure, rowsOf } from '../support/models.js';
import { sales, seen, shops } from './shop.js';

describe('a selection and a join', () => {
  let left, right;
  beforeEach(() => ([left, right] = [sales(), shops()]));
  const joined = (type) => left.join(right, { on: 'shop', type });
  const pairs = (model) =>
    rowsOf(model.snapshot().project(['id', 'shop']))
      .map((row) => row.join(''))
      .join(' ');

  it('goes to the input that owns its fields', () => {
    const both = joined('inner').propagate({ city: 'Oslo' });
    expect([pairs(both), seen(right, 'shop'), left.snapshot() === left]).to.eql([
      '1a 3a 4c',
      ['a', 'c'],
      true,
    ]);
    both.propagate({ city: 'Oslo', item: 'ink' });
    expect([pairs(both), seen(left)]).to.eql(['3a', [2, 3]]);
  });

  it('goes to both inputs when it is on their key', () => {
    const both = joined('full').propagate({ shop: { $in: ['b', 'd', 'e'] } });
    expect([pairs(both), seen(left), seen(right, 'shop')]).to.eql(['2b 5b 6d e', [2, 5, 6], ['b', 'e']]);
  });

  it("filters the join's output when it spans both", () => {
    const both = joined('inner');
    const byCity = both.groupBy(['city']);
    both.propagate('units > staff');
    expect([pairs(both), seen(byCity, 'units')]).to.eql(['1a 3a 5b', [16, 7]]);
    expect([left.snapshot() === left, right.snapshot() === right]).to.eql([true, true]);
  });

  it("filters the join's output when it asks for the missing values of a padded side", () => {
    expect(pairs(joined('left').propagate({ city: null }))).to.equal('6d');
    expect(right.snapshot()).to.equal(right);
    left.clearSelections();
    expect(pairs(joined('full').propagate("id IS NULL OR item = 'pad'"))).to.equal('4c e');
  });

  it('keeps a padded row that is chosen by its key', () => {
    const both = joined('left');
    expect(pairs(both.propagate("shop = 'd' OR city = 'Rome'"))).to.equal('2b 5b 6d');
    expect(
      pairs(
        both.propagate([
          ['shop', 'city'],
          ['d', null],
          ['c', 'Oslo'],
        ]),
      ),
    ).to.equal('4c 6d');
  });

  // With the sales 3 to 6 selected; with the shops outside Rome; and with both.
  const expected = {
    inner: ['3a 4c 5b', '1a 3a 4c', '3a 4c'],
    left: ['3a 4c 5b 6d', '1a 3a 4c', '3a 4c'],
    right: ['3a 4c 5b', '1a 3a 4c e', '3a 4c'],
    full: ['3a 4c 5b 6d', '1a 3a 4c e', '3a 4c'],
    semi: ['3a 4c 5b', '1a 3a 4c', '3a 4c'],
    anti: ['6d', '6d', '6d'],
  };
  for (const [type, rows] of Object.entries(expected)) {
    it(`of type ${type} drops the rows without a selected partner`, () => {
      const both = joined(type);
      left.propagate('id >= 3');
      const first = pairs(both);
      right.propagate({ city: { $ne: 'Rome' } });
      const third = pairs(both);
      left.propagate(null);
      expect([first, pairs(both), third]).to.eql(rows);
    });
  }

  it('of type cross pairs the selected rows', () => {
    const both = left.join(right, { type: 'cross' }).propagate({ item: 'pen', city: 'Oslo' });
    expect(rowsOf(both.snapshot().project(['id', 'staff']))).to.eql([
      [1, 3],
      [1, 2],
      [5, 3],
      [5, 2],
    ]);
  });

  it('keeps the padding when it reaches both sides through one source', () => {
    const inks = left.select({ item: 'ink' }).aggregate(['shop'], { inks: 'sum(units)' });
    const both = left.join(inks, { on: 'shop', type: 'left' });
    left.propagate('id >= 3');
    expect(seen(both, 'inks')).to.eql([6, null, null, null]);
  });

  it('masks both sides of a self-join', () => {
    const both = left.join(left, { on: 'shop' }).propagate({ item_right: 'ink' });
    expect(rowsOf(both.snapshot().project(['id', 'id_right']))).to.eql([
      [2, 2],
      [3, 3],
    ]);
  });

  it('finds the side that a predicate reads', () => {
    joined('inner').propagate((row) => row.city === 'Rome');
    expect(seen(right, 'shop')).to.eql(['b']);
  });

  it('passes through many forks that meet again', () => {
    let model = right;
    for (let i = 0; i < 60; i++) model = model.union(model);
    model.propagate({ city: 'Oslo' });
    expect([seen(model, 'shop'), seen(right, 'shop')]).to.eql([
      ['a', 'c'],
      ['a', 'c'],
    ]);
  });
});

describe('a selection and stacked models', () => {
  it('reaches both inputs of a concat, a union and an intersection', () => {
    for (const [op, ids] of [
      ['concat', [1, 5, 1, 5]],
      ['union', [1, 5]],
      ['intersect', [1, 5]],
    ]) {
      const [a, b] = [sales(), sales()];
      const both = a[op](b).propagate({ item: 'pen' });
      expect([seen(both), seen(a), seen(b)], op).to.eql([ids, [1, 5], [1, 5]]);
    }
  });

  it('takes a field that one input lacks as missing there', () => {
    const [a, b] = [sales(), shops()];
    const both = a.concat(b, { fields: 'all' }).propagate({ city: 'Rome' });
    expect([seen(both, 'shop'), seen(a)]).to.eql([['b'], []]);
  });

  it('keeps the source rows that either branch needs', () => {
    const root = sales();
    const doubled = root.calculateVariable(measure('units'), 'units * 2', { replaceVar: true });
    const both = root.concat(doubled).propagate({ units: 8 });
    expect([seen(both), seen(root)]).to.eql([
      [6, 2],
      [2, 6],
    ]);
  });

  it('never masks the rows that a difference or an anti-join takes away', () => {
    const root = sales();
    const inks = root.select({ item: 'ink' }).project(['shop']);
    const others = [root.project(['shop']).difference(inks), root.join(inks, { on: 'shop', type: 'anti' })];
    root.propagate({ item: { $ne: 'ink' } });
    expect(others.map((model) => seen(model, 'shop'))).to.eql([['c'], ['c']]);
  });
});
