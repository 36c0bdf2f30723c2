import { expect } from 'chai';
import { DataModel } from 'measurand';
import { orders, valuesOf } from '../support/models.js';

describe('constants', () => {
  it('name the filtering modes', () => {
    expect(DataModel.FilteringModes).to.deep.equal({ NORMAL: 'normal', INVERSE: 'inverse', ALL: 'all' });
  });

  it('name the comparison operators', () => {
    expect(DataModel.ComparisonOperators).to.include({
      EQUAL: 'eq',
      NOT_EQUAL: 'neq',
      GREATER_THAN: 'gt',
      GREATER_THAN_EQUAL: 'gte',
      LESS_THAN: 'lt',
      LESS_THAN_EQUAL: 'lte',
      IN: 'in',
      NIN: 'nin',
    });
  });

  it('name the logical operators', () => {
    expect(DataModel.LogicalOperators).to.deep.equal({ AND: 'and', OR: 'or', NOT: 'not' });
  });

  it('name reducers that groupBy takes', () => {
    const { SUM, AVG, MIN, MAX, COUNT, FIRST, LAST, STD } = DataModel.AggregationFunctions;
    const south = orders().select({ region: 'south' });
    const results = [SUM, AVG, MIN, MAX, COUNT, FIRST, LAST, STD].map(
      (price) => valuesOf(south.groupBy([], { price }), 'price')[0],
    );
    expect(results).to.deep.equal([12, 6, 3, 9, 2, 9, 3, 3]);
  });
});
