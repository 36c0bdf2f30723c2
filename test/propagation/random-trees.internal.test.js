import { AssertionError, expect } from 'chai';
import { BlockIndex } from '../../src/propagation/brush/blocks.js';
import { tuning } from '../../src/propagation/brush/tuning.js';
import { Game } from './play/game.js';

// For a longer hunt: SEEDS=2000 npx mocha test/propagation/random-trees.internal.test.js --timeout 0
const SEEDS = Number(process.env.SEEDS ?? 12);

describe('random selections on random trees', () => {
  const defaults = { ...tuning };
  const { reduce } = BlockIndex.prototype;
  let widths;

  beforeEach(() => {
    widths = [];
    BlockIndex.prototype.reduce = function (start, end) {
      widths.push(end - start);
      return reduce.call(this, start, end);
    };
  });

  afterEach(() => {
    Object.assign(tuning, defaults);
    BlockIndex.prototype.reduce = reduce;
  });

  function play(settings, firstSeed) {
    Object.assign(tuning, settings);
    for (let seed = firstSeed; seed < firstSeed + SEEDS; seed++) new Game(seed).play(10);
  }

  it('give what a computation from scratch gives, with the index off', () => {
    play({ leastRows: Infinity }, 0);
    expect(widths).to.eql([]);
  });

  it('give the same from an index of one-row blocks, through three of its levels', () => {
    play({ leastRows: 0, blockRows: 1 }, 0);
    expect(widths.length).to.be.above(2 * SEEDS);
    // Any stretch of 511 blocks holds a whole run of 256, and most of 400 do.
    expect(Math.max(...widths)).to.be.above(511);
  });

  it('give the same from an index with edges to scan, and little memory', () => {
    play({ leastRows: 0, blockRows: 7, mostCells: 2000 }, 100_000);
    expect(widths.length).to.be.above(SEEDS);
  });

  it('would notice an index that loses one row', () => {
    BlockIndex.prototype.reduce = function (start, end) {
      return reduce.call(this, start, Math.max(start, end - 1));
    };
    expect(() => play({ leastRows: 0, blockRows: 7 }, 0)).to.throw(AssertionError);
  });
});
