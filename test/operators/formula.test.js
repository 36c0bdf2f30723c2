import { expect } from 'chai';
import { DataModel } from 'measurand';
import { expectFailure } from '../support/assertions.js';
import { measure, modelOf, text, valuesOf } from '../support/models.js';

const withFormula = (formula) =>
  modelOf(
    [text('a'), text('b'), measure('x'), { name: 'f', formula }],
    [
      ['p', 'u', 2],
      ['q', 'v', 6],
    ],
  );

describe('a formula on the rows that complete adds', () => {
  const stored = (formula) => DataModel.fromJSON(withFormula(formula).complete(['a', 'b']).toJSON());

  it('stays missing when the model is stored', () => {
    expect(valuesOf(stored('count(*)'), 'f')).to.eql([1, 1, null, null]);
    expect(valuesOf(stored('coalesce(sum(x), 0)'), 'f')).to.eql([2, 6, null, null]);
    expectFailure(() => stored('sum(x) / count(*)').groupBy([]), 'REDUCER_REQUIRED');
  });

  it('is still a formula if those rows cannot change it', () => {
    expect(valuesOf(stored('sum(x) / count(x)').groupBy([]), 'f')).to.eql([4]);
  });
});

describe('a formula that names one whose inputs are gone', () => {
  it('is told to come earlier, and not to add up ratios', () => {
    const alone = withFormula('avg(x)').project(['f']);
    expectFailure(
      () => alone.calculateVariable({ name: 'g', formula: '2 * f' }),
      'INVALID_SCHEMA',
      'earlier step',
    );
  });
});
