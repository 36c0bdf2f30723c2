import { expect } from 'chai';
import { expectFailure } from '../../support/assertions.js';
import { columnOf, numeric, valuesOf } from '../../support/models.js';
import { expectStored, rowsUnder } from './sales.js';

const counting = (length) =>
  columnOf(
    numeric('i'),
    Array.from({ length }, (_, i) => i),
  );

describe('sample', () => {
  it('draws distinct rows, in their order, the same for a seed', () => {
    const draw = (seed) => valuesOf(counting(1000).sample(20, { seed }), 'i');
    expect(new Set(draw(1)).size).to.equal(20);
    expect(draw(1)).to.deep.equal(draw(1).toSorted((a, b) => a - b));
    expect(draw(2)).not.to.deep.equal(draw(1));
    expect(draw(2 ** 32 + 1)).not.to.deep.equal(draw(1));
    expect([0, 3, 9].map((count) => counting(3).sample(count).rowCount)).to.deep.equal([0, 3, 3]);
  });

  it('draws every pair about equally often', () => {
    const model = counting(5);
    const counts = new Map();
    for (let seed = 0; seed < 3000; seed++) {
      const pair = String(valuesOf(model.sample(2, { seed }), 'i'));
      counts.set(pair, (counts.get(pair) ?? 0) + 1);
    }
    expect(counts.size).to.equal(10);
    // 27.88 is the 99.9th percentile of chi-square with 9 degrees of freedom.
    expect([...counts.values()].reduce((sum, count) => sum + (count - 300) ** 2 / 300, 0)).to.be.below(27.88);
  });

  it('records the seed it drew', () => {
    const root = counting(1000);
    expectStored(root, root.sample(10));
  });

  it('keeps its size under a selection, and the sampled rows that are selected', () => {
    const root = counting(1000);
    const model = root.sample(50, { seed: 4 });
    const selected = rowsUnder(root, 'i >= 500', model).flat();
    expect(selected)
      .to.have.length(50)
      .and.include.members(valuesOf(model, 'i').filter((i) => i >= 500));
    expect(Math.min(...selected)).to.be.at.least(500);
  });

  it('needs whole numbers', () => {
    expectFailure(() => counting(3).sample(0.5), 'INVALID_ARGUMENT', 'count');
    expectFailure(() => counting(3).sample(1, { seed: 'a' }), 'INVALID_ARGUMENT', 'seed');
  });
});
