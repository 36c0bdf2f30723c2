import { expect } from 'chai';
import { expectFailure } from '../support/assertions.js';
import { namesOf, orders, rowsOf, valuesOf } from '../support/models.js';

describe('rename', () => {
  it('changes names only: order, values and properties stay', () => {
    const renamed = orders().rename({ price: 'cost', id: 'a.b' });
    expect(namesOf(renamed)).to.deep.equal(['a.b', 'region', 'item', 'day', 'units', 'cost']);
    expect(rowsOf(renamed)).to.deep.equal(rowsOf(orders()));
    expect(renamed.getField('cost').defAggFn()).to.equal('avg');
  });

  it('swaps two names at once', () => {
    const swapped = orders().rename({ units: 'price', price: 'units' });
    expect(valuesOf(swapped, 'price')).to.deep.equal([10, 4, 6, 1, null, 8]);
  });

  it('refuses a name that is taken, an unknown field and a name that is not text', () => {
    expectFailure(() => orders().rename({ units: 'price' }), 'DUPLICATE_FIELD', 'price');
    expectFailure(() => orders().rename({ units: 'n', price: 'n' }), 'DUPLICATE_FIELD');
    expectFailure(() => orders().rename({ unit: 'n' }), 'UNKNOWN_FIELD');
    expectFailure(() => orders().rename({ units: 5 }), 'INVALID_ARGUMENT');
  });
});
