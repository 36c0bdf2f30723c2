import { expect } from 'chai';
import { expectFailure } from '../support/assertions.js';
import { namesOf, orders, valuesOf } from '../support/models.js';

const ids = (fields) =>
  orders()
    .splitByRow(fields)
    .map((part) => valuesOf(part, 'id'));

describe('splitByRow', () => {
  it('gives a model for each key, missing included, in order of first appearance', () => {
    expect(ids(['region'])).to.deep.equal([[1, 3, 5], [2, 6], [4]]);
    expect(ids(['region', 'item'])).to.deep.equal([[1, 3], [2], [4], [5], [6]]);
  });

  it('splits by a time or a number', () => {
    for (const field of ['day', 'units']) expect(ids([field])).to.deep.equal([[1], [2], [3], [4], [5], [6]]);
  });

  it('keeps every field', () => {
    expect(namesOf(orders().splitByRow(['region'])[0])).to.deep.equal(namesOf(orders()));
  });

  it('gives no models for no rows', () => {
    expect(orders().limit(0).splitByRow(['region'])).to.deep.equal([]);
  });

  it('refuses an unknown field', () => {
    expectFailure(() => ids(['regio']), 'UNKNOWN_FIELD');
  });
});
