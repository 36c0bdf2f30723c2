import { expect } from 'chai';
import { DataModel } from 'measurand';

describe("a predicate's index under a selection", () => {
  const PREDICATES = {
    'a plain parameter': (_, index) => index > 1,
    'a parameter with a default': (_, index = 0) => index > 1,
    'a rest parameter': (_, ...rest) => rest[0] > 1,
  };
  for (const [name, predicate] of Object.entries(PREDICATES)) {
    it(`is the row's place with no selection, through ${name}`, () => {
      const letters = new DataModel(['a', 'b', 'c', 'd'], [{ name: 'data' }]);
      const late = letters.select(predicate);
      letters.propagate({ data: { $in: ['b', 'c'] } });
      expect(late.snapshot().getField('data').data()).to.deep.equal(['c']);
    });
  }
});
