import { expect } from 'chai';
import { expectFailure } from '../../support/assertions.js';
import { columnOf, measure, modelOf, numeric, rowsOf, text, valuesOf } from '../../support/models.js';
import { expectStored, long, rowsUnder } from './sales.js';

describe('complete', () => {
  it('adds the absent combinations after the rows there are', () => {
    expect(rowsOf(long().complete(['shop', 'quarter']))).to.deep.equal([
      ...rowsOf(long()),
      ['west', 'q1', null, null],
      ['east', 'q3', null, null],
    ]);
  });

  it('adds listed values, within the combinations of by that exist', () => {
    const root = modelOf(
      [text('land'), text('town'), numeric('year')],
      [
        ['NO', 'Oslo', 1],
        ['IT', null, 2],
      ],
    );
    const model = root.complete(['year'], { by: ['land', 'town'], values: { year: [2, '3'] } });
    expect(rowsOf(model).slice(2)).to.deep.equal([
      ['NO', 'Oslo', 2],
      ['NO', 'Oslo', 3],
      ['IT', null, 1],
      ['IT', null, 3],
    ]);
    expectStored(root, model);
  });

  it('completes a model with no rows', () => {
    const none = long().limit(0);
    expect(none.complete(['shop', 'quarter']).rowCount).to.equal(0);
    expect(rowsOf(none.complete(['shop'], { values: { shop: ['a'] } }))).to.deep.equal([
      ['a', null, null, null],
    ]);
  });

  it('adds the empty bins of a binned field', () => {
    const binned = columnOf(measure('x'), [1, 25]).bin('x', { binSize: 10, start: 0 });
    expect(valuesOf(binned.complete(['x_binned']), 'x_binned')).to.deep.equal(['0-10', '20-30', '10-20']);
  });

  it('leaves aggregates exact', () => {
    const model = long().groupBy(['shop', 'quarter']).complete(['shop', 'quarter']);
    expect(rowsOf(model.groupBy([]))).to.deep.equal([[15, 36]]);
  });

  it('completes the selected rows, and knows an added row again', () => {
    const root = long();
    const model = root
      .complete(['shop', 'quarter'])
      .project(['shop', 'quarter'])
      .assign(measure('n'), [1, 2, 3, 4, 5, 6, 7]);
    expect(rowsUnder(root, 'price >= 50', model)).to.deep.equal([
      ['east', 'q2', 4],
      ['west', 'q3', 5],
      ['east', 'q3', 7],
      ['west', 'q2', null],
    ]);
    expect(rowsUnder(model, { quarter: 'q1' }, root)).to.deep.equal([['east', 'q1', 2, 20]]);
  });

  it('refuses a grid past the limit, and stray fields', () => {
    const rows = Array.from({ length: 2000 }, (_, i) => [i, i, i]);
    expectFailure(
      () =>
        modelOf(
          ['a', 'b', 'c'].map((name) => numeric(name)),
          rows,
        ).complete(['a', 'b', 'c']).rowCount,
      'LIMIT_EXCEEDED',
    );
    expectFailure(() => long().complete([]), 'INVALID_ARGUMENT');
    expectFailure(() => long().complete(['shop'], { by: 'shop' }), 'DUPLICATE_FIELD');
    expectFailure(
      () => long().complete(['shop'], { values: { quarter: [] } }),
      'INVALID_ARGUMENT',
      'quarter',
    );
  });
});
