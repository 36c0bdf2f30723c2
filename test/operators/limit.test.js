import { expect } from 'chai';
import { expectFailure } from '../support/assertions.js';
import { orders, valuesOf } from '../support/models.js';

const ids = (...args) => valuesOf(orders().limit(...args), 'id');

describe('limit', () => {
  it('keeps a count of rows after an offset', () => {
    expect(ids(2)).to.deep.equal([1, 2]);
    expect(ids(2, 3)).to.deep.equal([4, 5]);
  });

  it('stops at the end', () => {
    expect(ids(0)).to.deep.equal([]);
    expect(ids(Number.MAX_SAFE_INTEGER, 4)).to.deep.equal([5, 6]);
    expect(ids(2, 2 ** 32)).to.deep.equal([]);
  });

  it('refuses what is not a count', () => {
    for (const args of [[], [-1], [1.5], [NaN], ['2'], [1, -1]])
      expectFailure(() => ids(...args), 'INVALID_ARGUMENT');
  });
});
