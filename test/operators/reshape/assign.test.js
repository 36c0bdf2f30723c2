import { expect } from 'chai';
import { expectFailure } from '../../support/assertions.js';
import { measure, namesOf, rowsOf, time, valuesOf } from '../../support/models.js';
import { expectStored, long, rowsUnder, wide } from './sales.js';

describe('assign', () => {
  it('adds a copy of the values', () => {
    const values = Float64Array.of(7, NaN, Infinity);
    const root = wide();
    const model = root
      .assign(measure('v'), values)
      .assign(time('t'), ['1970-01-02', 5, null])
      .assign('note', ['NA', '', 3]);
    values[0] = 0;
    expect(rowsOf(model.project(['v', 't', 'note']))).to.deep.equal([
      [7, 86_400_000, 'NA'],
      [null, 5, ''],
      [Infinity, null, '3'],
    ]);
    expectStored(root, model);
  });

  it('replaces a field only when asked', () => {
    const root = wide();
    expectFailure(() => root.assign('shop', ['a', 'b', 'c']), 'DUPLICATE_FIELD', 'replaceVar');
    const model = root.assign('shop', ['a', 'b', 'c'], { replaceVar: true });
    expect(namesOf(model)).to.deep.equal(['shop', 'q1', 'q2']);
    expect(valuesOf(model, 'shop')).to.deep.equal(['a', 'b', 'c']);
    expectStored(root, model);
  });

  it('stays with its rows and its groups under a selection', () => {
    const root = long();
    const ranked = root.sort([['price', 'desc']]).assign('rank', ['a', 'b', 'c', 'd', 'e']);
    expect(rowsUnder(root, { quarter: 'q2' }, ranked.project(['rank']))).to.deep.equal([['b'], ['c'], ['e']]);
    expect(rowsUnder(ranked, { rank: 'd' }, root)).to.deep.equal([['east', 'q1', 2, 20]]);
    const coloured = root.groupBy(['shop']).assign('colour', ['red', 'blue']);
    expect(rowsUnder(root, { quarter: 'q1' }, coloured)).to.deep.equal([['east', 2, 20, 'blue']]);
  });

  it('is missing for a row that it was not given a value for', () => {
    const root = long();
    const top = root.limit(2).assign('tag', ['a', 'b']).project(['price', 'tag']);
    expect(rowsUnder(root, { shop: 'east' }, top)).to.deep.equal([
      [20, 'b'],
      [30, null],
    ]);
  });

  it('refuses values that do not fit', () => {
    expectFailure(() => wide().assign('v', [1, 2]), 'INVALID_ARGUMENT', '3 values');
    expectFailure(() => wide().assign('v', 'abc'), 'INVALID_ARGUMENT');
    expectFailure(() => wide().assign(measure('v'), [1, 2, '3x']), 'INVALID_VALUE', '3x');
    expectFailure(
      () => wide().assign(measure('v', { nullable: false }), [1, 2, null]),
      'INVALID_VALUE',
      'row 2',
    );
    expectFailure(() => wide().assign({ name: 'v', formula: 'sum(q1)' }, [1, 2, 3]), 'INVALID_SCHEMA');
  });
});
