import { expect } from 'chai';
import { DataModel } from 'measurand';
import { expectFailure } from '../support/assertions.js';
import { measure, modelOf, numeric, rowsOf, valuesOf } from '../support/models.js';

describe('an expression as defAggFn', () => {
  const prices = (rows) =>
    modelOf([numeric('id'), measure('p', { defAggFn: 'weighted_avg(p, w)' }), measure('w')], rows);
  const cheap = prices([
    [1, 2, 3],
    [2, 6, 1],
  ]);
  const dear = prices([
    [1, 10, 1],
    [2, 20, 4],
  ]);

  it('reads the same fields after they swap names', () => {
    const swapped = cheap.rename({ p: 'w', w: 'p' });
    expect(swapped.groupBy([]).toObjects()).to.eql([{ w: 3, p: 4 }]);
    expect(DataModel.fromJSON(swapped.toJSON()).groupBy([]).toObjects()).to.eql([{ w: 3, p: 4 }]);
  });

  it('reads its own side of a join', () => {
    expect(cheap.join(dear, { on: 'id' }).groupBy([]).toObjects()).to.eql([
      { p: 3, w: 4, p_right: 18, w_right: 5 },
    ]);
  });

  it('stops only a groupBy that needs a field that is gone', () => {
    const alone = cheap.project(['p']).rename({ p: 'price' });
    expect(rowsOf(alone.groupBy([], { price: 'max' }))).to.eql([[6]]);
    expectFailure(() => alone.groupBy([]), 'UNKNOWN_FIELD');
  });
});

describe('a registered reducer in a stored query', () => {
  for (const name of ['second', 'runner-up', 'next (2nd)']) {
    it(`may be named ${name}`, () => {
      const model = modelOf([measure('x')], [[5], [7], [9]]);
      const unregister = DataModel.Reducers.register(name, (values) => values[1]);
      try {
        expect(valuesOf(model.query(model.groupBy([], { x: name }).toQuery()), 'x')).to.eql([7]);
      } finally {
        unregister();
      }
    });
  }
});
