import { expect } from 'chai';
import { randomPipeline, seeds } from '../oracle/pipeline.js';
import { checkAgreement, REMOTE_KINDS } from './agreement.js';
import { openDuckDB } from './duckdb.js';

describe('random pipelines on DuckDB', function () {
  // ORACLE_SCALE makes these as long as one likes.
  this.timeout(0);

  let engine;
  before(async () => (engine = await openDuckDB()));
  after(() => engine.close());

  const agree = (first, runs, kinds) => async () => {
    for (const seed of seeds(first, runs))
      await checkAgreement(engine, randomPipeline(seed, { declarative: true, rowOrder: false, kinds }));
  };

  it('give the rows that they give in memory', agree(0, 120, REMOTE_KINDS));

  it(
    'roll groups up as in memory',
    agree(10_000, 60, ['groupBy', 'groupBy', 'groupBy', 'aggregate', 'select', 'join', 'concat']),
  );

  it('give them in the same order, when the tables are sorted', async () => {
    // One row from aggregate([]) is in order in memory, but has not been sorted.
    const lenient = { ...engine, lacks: (error) => error.message.includes('in no order') };
    const compared = [];
    for (const seed of seeds(20_000, 120)) {
      const pipeline = randomPipeline(seed, { declarative: true, kinds: REMOTE_KINDS });
      compared.push(await checkAgreement(lenient, pipeline, { sorted: true }));
    }
    expect(compared.filter(Boolean).length / compared.length).to.be.above(0.95);
  });

  it('are reported, with seed and calls, when the database has other rows', async () => {
    const lossy = { ...engine, load: (table) => engine.load({ ...table, rows: table.rows.slice(1) }) };
    const error = await checkAgreement(
      lossy,
      randomPipeline(1, { declarative: true, kinds: ['rename'] }),
    ).catch((thrown) => thrown);
    expect(error.message).to.match(/ORACLE_SEED=1\n[^]*differs/);
  });
});
