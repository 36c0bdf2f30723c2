import { expect } from 'chai';
import { expectFailure } from '../../support/assertions.js';
import { namesOf } from '../../support/models.js';
import { rowsUnder, wide } from './sales.js';

describe('splitByColumn', () => {
  it('gives a linked model for each list, after the common fields', () => {
    const [first, second] = wide().splitByColumn([['q1'], [/2$/]], ['shop']);
    expect([first, second].map(namesOf)).to.deep.equal([
      ['shop', 'q1'],
      ['shop', 'q2'],
    ]);
    expect(rowsUnder(first, 'q1 = 5', second)).to.deep.equal([['north', 6]]);
  });

  it('saves all the children or none', () => {
    const root = wide();
    expectFailure(() => root.splitByColumn([['q1'], ['q9']], [], { saveChild: true }), 'UNKNOWN_FIELD');
    expectFailure(() => root.splitByColumn(['q1']), 'INVALID_ARGUMENT');
    expect(root.getChildren()).to.have.length(0);
    root.splitByColumn([['q1'], ['q2']], [], { saveChild: true });
    expect(root.getChildren()).to.have.length(2);
  });
});
