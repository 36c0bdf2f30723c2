import { expect } from 'chai';
import { expectFailure } from '../../support/assertions.js';
import { DataModel, sql } from 'measurand';
import { measure, modelOf, namesOf, numeric, rowsOf, text } from '../../support/models.js';
import { expectStored, long, rowsUnder, wide } from './sales.js';

const kg = { key: 'quarter', value: 'kg' };

describe('pivot', () => {
  it('makes a field of each category, in sort order', () => {
    const table = long().pivot(['shop'], kg);
    expect(namesOf(table)).to.deep.equal(['shop', 'q1', 'q2', 'q3']);
    expect(rowsOf(table)).to.deep.equal([
      ['west', null, 1, null],
      ['east', 2, 12, null],
    ]);
    expect(rowsOf(long().pivot([], kg))).to.deep.equal([[2, 13, null]]);
    expect(rowsOf(table.groupBy([]))).to.deep.equal([[2, 13, null]]);
  });

  it('undoes fold', () => {
    const back = wide().fold(['q1', 'q2']).pivot(['shop'], { key: 'key', value: 'value' });
    expect(back.toObjects()).to.deep.equal(wide().toObjects());
  });

  it('takes any reducer, and counts an empty cell as 0', () => {
    const cells = (reducer) => rowsOf(long().pivot(['shop'], { ...kg, reducer }))[1];
    expect(cells('count')).to.deep.equal(['east', 1, 2, 0]);
    expect(cells('sum(kg * price)')).to.deep.equal(['east', 40, 520, null]);
    expect(cells((values) => values.length * 100)).to.deep.equal(['east', 100, 200, null]);
  });

  it('takes several values, and chosen categories with their names', () => {
    const table = long().pivot(['shop'], {
      key: 'quarter',
      value: ['price', 'kg'],
      categories: ['q2', 'q9'],
      names: ['spring', 'never'],
    });
    expect(table.getRow(1)).to.deep.equal({
      shop: 'east',
      spring_price: 40,
      spring_kg: 12,
      never_price: null,
      never_kg: null,
    });
  });

  it('averages the rows beneath a grouped measure, and then forgets them', () => {
    const table = long().groupBy(['shop', 'quarter']).pivot([], { key: 'quarter', value: 'price' });
    expect(rowsOf(table)).to.deep.equal([[20, 30, 70]]);
    expectFailure(() => table.groupBy([]), 'REDUCER_REQUIRED');
  });

  it('computes a formula in each cell', () => {
    const model = long().calculateVariable({ name: 'each', formula: 'sum(price) / sum(kg)' });
    const table = model.pivot([], { key: 'quarter', value: 'each' });
    expect(rowsOf(DataModel.fromJSON(table.toJSON()))).to.deep.equal([[10, 90 / 13, null]]);
  });

  it('keeps the missing category apart from the text "null"', () => {
    const model = modelOf(
      [text('k'), measure('v')],
      [
        [null, 1],
        ['__proto__', 2],
        ['null', 3],
      ],
    );
    const options = { key: 'k', value: 'v' };
    expect(namesOf(model.limit(2).pivot([], options))).to.deep.equal(['__proto__', 'null']);
    expectFailure(() => model.pivot([], options), 'DUPLICATE_FIELD', 'names');
    expect(
      rowsOf(model.pivot([], { ...options, categories: [null, 'null'], names: ['a', 'b'] })),
    ).to.deep.equal([[1, 3]]);
  });

  it('keeps its fields and the order of its groups under a selection', () => {
    const root = long();
    const table = root.pivot(['shop'], kg);
    expect(rowsUnder(root, 'price > 40', table)).to.deep.equal([
      ['west', null, null, null],
      ['east', null, 8, null],
    ]);
    expect(rowsUnder(table, { shop: 'west' }, root.project(['price']))).to.deep.equal([[10], [70]]);
    expect(rowsUnder(table, 'q2 > 10', root.project(['price']))).to.deep.equal([[20], [30], [50]]);
  });

  it('is stored with its categories, unless it calls back', () => {
    const root = long();
    for (const reducer of [undefined, 'max', sql`quantile(kg, ${0.25})`])
      expectStored(root, root.pivot(['shop'], { ...kg, reducer }));
    expect(namesOf(root.limit(1).query(root.pivot([], kg).toQuery()))).to.deep.equal(['q1', 'q2', 'q3']);
    expectFailure(() => root.pivot([], { ...kg, reducer: () => 0 }).toQuery(), 'NOT_SERIALIZABLE', 'pivot');
  });

  it('refuses too many fields at the call, and too many cells before making them', () => {
    const diagonal = (count) =>
      modelOf(
        [numeric('a'), numeric('b'), measure('v')],
        Array.from({ length: count }, (_, i) => [i, i, 1]),
      );
    expectFailure(
      () => diagonal(20_001).pivot([], { key: 'b', value: 'v' }),
      'LIMIT_EXCEEDED',
      'limits.fields',
    );
    expectFailure(
      () => diagonal(10_001).pivot(['a'], { key: 'b', value: 'v' }).rowCount,
      'LIMIT_EXCEEDED',
      'limits.rows',
    );
  });

  it('refuses unclear arguments', () => {
    expectFailure(() => long().pivot(['shop']), 'INVALID_ARGUMENT', 'key');
    expectFailure(() => long().pivot(['shop'], { key: 'quarter' }), 'INVALID_ARGUMENT', 'value');
    expectFailure(() => long().pivot(['quarter'], kg), 'DUPLICATE_FIELD');
    expectFailure(() => long().pivot([], { key: 'quarter', value: 'shop' }), 'REDUCER_REQUIRED', 'first');
    expectFailure(() => long().pivot([], { ...kg, categories: ['q1', 'q1'] }), 'INVALID_ARGUMENT', 'twice');
    expectFailure(() => long().pivot([], { ...kg, names: ['a'] }), 'INVALID_ARGUMENT', '3 categories');
  });
});
