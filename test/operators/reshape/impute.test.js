import { expect } from 'chai';
import { expectFailure } from '../../support/assertions.js';
import { orders, rowsOf, valuesOf } from '../../support/models.js';
import { expectStored, long, rowsUnder } from './sales.js';

describe('impute', () => {
  it('fills with a value, read as each field reads it', () => {
    const root = orders();
    const model = root.impute(['item', 'units'], { value: 0 }).impute(['day'], { value: new Date(5) });
    expect(valuesOf(model, 'item')).to.deep.equal(['pen', 'ink', 'pen', 'Pad', 'ink', '0']);
    expect(valuesOf(model, 'units')).to.deep.equal([10, 4, 6, 1, 0, 8]);
    expect(valuesOf(model, 'day')[4]).to.equal(5);
    expectStored(root, model);
  });

  it('fills with an aggregate of the group, if that has values', () => {
    const root = orders();
    const model = root.impute(['units', 'price'], { reducer: 'avg', by: 'region' });
    expect(valuesOf(model, 'units')).to.deep.equal([10, 4, 6, 1, 8, 8]);
    expect(valuesOf(model, 'price')).to.deep.equal([2, 9, 4, null, 12, 3]);
    expect(valuesOf(root.impute(['region'], { reducer: 'mode' }), 'region')[3]).to.equal('north');
    expectStored(root, model);
  });

  it('rolls up the filled values, and the rows beneath the other fields', () => {
    const filled = long().groupBy(['quarter']).impute(['kg'], { value: 100 });
    expect(rowsOf(filled.groupBy([]))).to.deep.equal([[115, 36]]);
  });

  it('sends a selection on the filler to the missing rows, and aggregates the selected ones', () => {
    const root = orders();
    expect(
      rowsUnder(root.impute(['region'], { value: '?' }), { region: '?' }, root.project(['id'])),
    ).to.deep.equal([[4]]);
    const averaged = root.impute(['units'], { reducer: 'avg' }).project(['units']);
    expect(rowsUnder(root, 'id > 3', averaged)).to.deep.equal([[1], [4.5], [8]]);
  });

  it('needs exactly one way to fill, of the right type', () => {
    for (const options of [
      undefined,
      { value: null },
      { value: 0, reducer: 'avg' },
      { value: 0, by: 'item' },
    ])
      expectFailure(() => orders().impute(['units'], options), 'INVALID_ARGUMENT');
    expectFailure(() => orders().impute(['units'], { value: 'lots' }), 'INVALID_VALUE');
    expectFailure(() => orders().impute(['item'], { reducer: 'count' }), 'TYPE_MISMATCH', 'item');
  });
});
