import { expect } from 'chai';
import { expectFailure } from '../../support/assertions.js';
import { measure, orders, rowsOf, text, time } from '../../support/models.js';
import { rowsUnder, wide } from './sales.js';

describe('map', () => {
  it('calls back at once with fresh plain objects', () => {
    const seen = [];
    orders().map((row) => (seen.push(row), row), [time('day')]);
    expect(seen).to.deep.equal(orders().toObjects());
  });

  it('reads the results against the schema, with renames and formulas', () => {
    const reused = {};
    const model = wide().map(
      ({ q1, q2 }) => Object.assign(reused, { q1, q2, other: 0 }),
      [measure('q1', { as: 'a' }), measure('q2'), { name: 'ratio', formula: 'sum(q2) / sum(a)' }],
    );
    expect(rowsOf(model)).to.deep.equal([
      [1, 2, 2],
      [3, null, null],
      [5, 6, 1.2],
    ]);
    expect(rowsOf(model.groupBy([]))).to.deep.equal([[9, 8, 8 / 9]]);
  });

  it('takes no inherited property for a cell', () => {
    const model = wide().map((_, i) => (i === 0 ? { constructor: 'x' } : {}), [text('constructor')]);
    expect(rowsOf(model)).to.deep.equal([['x'], [null], [null]]);
  });

  it('gives the unselected index, and sends a selection to the source rows', () => {
    const root = wide();
    const model = root.map((_, i) => (i === 0 ? { i, first: 'yes' } : { i }), [measure('i'), text('first')]);
    expect(rowsUnder(root, { shop: 'north' }, model)).to.deep.equal([[2, null]]);
    expect(rowsUnder(model, { i: 1 }, root)).to.deep.equal([['west', 3, null]]);
  });

  it('refuses results that do not fit, and cannot be stored', () => {
    expectFailure(() => wide().map((row) => row, [text('shoop')]), 'MISSING_COLUMN', 'shoop');
    expectFailure(() => wide().map((row) => row, [measure('shop')]), 'INVALID_VALUE', 'east');
    expectFailure(() => wide().map(async (row) => row, [text('shop')]), 'INVALID_ARGUMENT');
    expectFailure(() => wide().map((row) => row), 'INVALID_SCHEMA');
    expectFailure(
      () =>
        wide()
          .map((row) => row, [text('shop')])
          .toQuery(),
      'NOT_SERIALIZABLE',
      'map',
    );
  });
});

describe('flatMap', () => {
  const copies = (model) =>
    model.flatMap(
      (_, i) => Array.from({ length: i * 2 }, (_, k) => ({ i, k })),
      [measure('i'), measure('k')],
    );

  it('makes any number of rows from each', () => {
    expect(rowsOf(copies(wide()))).to.deep.equal([
      [1, 0],
      [1, 1],
      [2, 0],
      [2, 1],
      [2, 2],
      [2, 3],
    ]);
  });

  it('follows selections row by row', () => {
    const root = wide();
    const model = copies(root);
    expect(rowsUnder(root, { shop: 'west' }, model)).to.deep.equal([
      [1, 0],
      [1, 1],
    ]);
    expect(rowsUnder(model, { k: 1 }, model)).to.deep.equal([
      [1, 1],
      [2, 1],
    ]);
  });

  it('needs arrays, within the limit', () => {
    expectFailure(() => wide().flatMap((row) => row, [text('shop')]), 'INVALID_ARGUMENT', 'array');
    expectFailure(() => copies(wide({ limits: { rows: 5 } })), 'LIMIT_EXCEEDED');
  });
});
