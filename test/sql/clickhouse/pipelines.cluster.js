import { expect } from 'chai';
import { randomPipeline, seeds } from '../../oracle/pipeline.js';
import { checkAgreement, REMOTE_KINDS } from '../agreement.js';
import { ENGINES } from './engines.js';

const RUNS = 50;

for (const [name, open] of Object.entries(ENGINES)) {
  describe(`random pipelines on ${name}`, () => {
    let engine;
    before(async () => (engine = await open()));

    const agree = (first, sorted) => async () => {
      const kinds = REMOTE_KINDS.filter((kind) => kind !== 'window' || !engine.isOld);
      const refusals = new Map();
      const lacks = (error) => {
        const what = /^ClickHouse [\d.]+ cannot run (.*?)\. /.exec(error.message)?.[1];
        if (what) refusals.set(what, (refusals.get(what) ?? 0) + 1);
        return what !== undefined;
      };
      const all = seeds(first, RUNS);
      let ran = 0;
      for (const seed of all) {
        const pipeline = randomPipeline(seed, { declarative: true, rowOrder: sorted, kinds });
        if (await checkAgreement({ ...engine, lacks }, pipeline, { sorted })) ran++;
      }
      console.log(`      ${engine.driver.dialect.name}: ${ran} ran, ${all.length - ran} were refused`);
      for (const [what, times] of refusals) console.log(`        ${times} × ${what}`);
      expect(ran / all.length, 'the share that ran').to.be.at.least(engine.isOld ? 0.6 : 0.9);
    };

    it('give the rows that they give in memory', agree(0, false));
    it('give them in the same order, when the tables are sorted', agree(20_000, true));
  });
}
