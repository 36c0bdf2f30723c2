import { expect } from 'chai';
import { expectFailure } from '../../support/assertions.js';
import { measure, modelOf, namesOf, numeric, rowsOf, text, time, valuesOf } from '../../support/models.js';
import { expectStored, long, rowsUnder, wide } from './sales.js';

describe('fold', () => {
  it('makes a row of each folded cell, row by row', () => {
    const folded = wide().fold(['q1', 'q2']);
    expect(namesOf(folded)).to.deep.equal(['shop', 'key', 'value']);
    expect(rowsOf(folded)).to.deep.equal([
      ['east', 'q1', 1],
      ['east', 'q2', 2],
      ['west', 'q1', 3],
      ['west', 'q2', null],
      ['north', 'q1', 5],
      ['north', 'q2', 6],
    ]);
    expect(valuesOf(wide().fold(['q2', 'q1'], { dropMissing: true }), 'value')).to.deep.equal([
      2, 1, 3, 6, 5,
    ]);
  });

  it('maps each field to values of several typed keys, and stores them', () => {
    const root = wide();
    const folded = root.limit(1).fold(['q1', 'q2'], {
      key: [time('from'), numeric('cap')],
      value: 'kg',
      categories: { q1: ['2024-01-01', 7], q2: [new Date('2024-04-01'), Infinity] },
    });
    expect(rowsOf(folded)).to.deep.equal([
      ['east', Date.UTC(2024, 0), 7, 1],
      ['east', Date.UTC(2024, 3), Infinity, 2],
    ]);
    expectStored(root, folded);
  });

  it('gives the value the properties that the fields share', () => {
    expect(wide().fold(['q1', 'q2']).getField('value').unit()).to.equal('kg');
    const mixed = modelOf(
      [measure('a', { unit: 'm', defAggFn: 'max' }), measure('b', { unit: 's', defAggFn: 'max' })],
      [],
    );
    expect(mixed.fold(['a', 'b']).getSchema()[1]).to.deep.equal({
      name: 'value',
      type: 'measure',
      subtype: 'continuous',
      defAggFn: 'max',
    });
  });

  it('folds numeric dimensions into one, and a mix with measures into a measure', () => {
    const root = modelOf([numeric('a'), numeric('b'), measure('c')], [[1, 2, 3]]);
    expect(root.fold(['a', 'b']).getSchema()[2]).to.deep.equal({
      name: 'value',
      type: 'dimension',
      subtype: 'numeric',
    });
    expect(root.fold(['a', 'c']).getField('value').type()).to.equal('measure');
    expectStored(root, root.fold(['a', 'c']));
  });

  it('rolls up folded sums, and never averages averages unasked', () => {
    const root = long();
    const byShop = root.groupBy(['shop']);
    expect(rowsOf(byShop.project(['kg']).fold(['kg']).groupBy([]))).to.deep.equal([[15]]);
    for (const fields of [['kg'], ['price'], ['kg', 'price']]) {
      expectFailure(() => byShop.fold(fields).groupBy([]), 'REDUCER_REQUIRED');
      expectStored(root, byShop.fold(fields));
    }
  });

  it('keeps a formula whose fields stay, wherever they move to', () => {
    const model = modelOf(
      [
        measure('a'),
        measure('b'),
        measure('won'),
        measure('tried'),
        { name: 'rate', formula: 'sum(won) / sum(tried)' },
      ],
      [
        [0, 0, 1, 2],
        [0, 0, 10, 100],
      ],
    );
    expect(valuesOf(model.fold(['a', 'b']).groupBy(['key']), 'rate')).to.deep.equal([11 / 102, 11 / 102]);
    expect(valuesOf(model.fold(['a', 'b']).detachedRoot(), 'rate')).to.deep.equal([0.5, 0.5, 0.1, 0.1]);
    expectFailure(() => model.fold(['won', 'tried']).groupBy([]), 'REDUCER_REQUIRED');
  });

  it('carries selections both ways', () => {
    const root = wide();
    const folded = root.fold(['q1', 'q2'], { dropMissing: true });
    expect(rowsUnder(root, 'q1 = 3', folded)).to.deep.equal([['west', 'q1', 3]]);
    expect(rowsUnder(folded, { shop: 'north' }, root)).to.deep.equal([['north', 5, 6]]);
    expect(rowsUnder(folded, { key: 'q2' }, folded.groupBy(['shop']))).to.deep.equal([
      ['east', 2],
      ['north', 6],
    ]);
  });

  it('refuses what it cannot fold', () => {
    expectFailure(() => wide().fold([]), 'INVALID_ARGUMENT');
    expectFailure(() => wide().fold(['q1', 'shop']), 'TYPE_MISMATCH', 'shop');
    expectFailure(() => wide().fold(['q1'], { value: text('v') }), 'TYPE_MISMATCH');
    expectFailure(() => wide().fold(['q1'], { key: 'shop' }), 'DUPLICATE_FIELD', 'key and value');
    expectFailure(() => wide().fold(['q1'], { key: ['a', 'b'] }), 'INVALID_ARGUMENT', 'q1');
    expectFailure(() => wide().fold(['q1'], { categories: { q2: 'x' } }), 'INVALID_ARGUMENT', 'q2');
    expectFailure(() => wide().fold(['q1'], { as: 'x' }), 'UNKNOWN_OPTION');
    expectFailure(() => wide({ limits: { rows: 5 } }).fold(['q1', 'q2']).rowCount, 'LIMIT_EXCEEDED');
  });
});
