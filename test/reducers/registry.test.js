import { expect } from 'chai';
import { DataModel } from 'measurand';
import { expectFailure } from '../support/assertions.js';
import { columnOf, measure, orders, rowsOf, valuesOf } from '../support/models.js';

const { Reducers } = DataModel;
const spread = (values) => Math.max(...values) - Math.min(...values);

describe('a registered reducer', () => {
  let unregister;
  beforeEach(() => (unregister = Reducers.register('spread', spread)));
  afterEach(() => unregister());

  it('works in groupBy, expressions and defAggFn', () => {
    expect(valuesOf(orders().groupBy(['region'], { price: 'spread' }), 'price')).to.deep.equal([10, 6, null]);
    expect(valuesOf(orders().aggregate(['region'], { v: 'spread(price) + 1' }), 'v')).to.deep.equal([
      11,
      7,
      null,
    ]);
    expect(rowsOf(columnOf(measure('x', { defAggFn: 'spread' }), [5, null, 7]).groupBy([]))).to.deep.equal([
      [2],
    ]);
  });

  it('rolls up from the source rows', () => {
    const grouped = orders().groupBy(['item'], { price: 'spread' });
    expect(valuesOf(grouped.groupBy([]), 'price')).to.deep.equal([10]);
  });

  it('is found by resolve, like a built-in one', () => {
    expect(Reducers.resolve('spread')([1, 4])).to.equal(3);
    expect(Reducers.resolve('avg')([1, 4])).to.equal(2.5);
  });

  it('is unknown once unregistered', () => {
    unregister();
    expectFailure(() => orders().groupBy([], { price: 'spread' }), 'UNKNOWN_REDUCER', 'spread');
  });

  it('still serves a model made before it was unregistered', () => {
    const grouped = orders().groupBy([], { price: 'spread' });
    unregister();
    expect(valuesOf(grouped, 'price')).to.deep.equal([10]);
  });

  it('is not removed by the stale cancel of an earlier one', () => {
    const stale = unregister;
    stale();
    unregister = Reducers.register('spread', () => 42);
    stale();
    expect(valuesOf(orders().groupBy([], { price: 'spread' }), 'price')).to.deep.equal([42]);
  });

  it('needs a name and a function', () => {
    expectFailure(() => Reducers.register('other', 'sum'), 'INVALID_ARGUMENT');
    expectFailure(() => Reducers.register(5, spread), 'INVALID_ARGUMENT');
  });
});
