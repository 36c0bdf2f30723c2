import { openDuckDB } from './duckdb.js';
import { itFollowsTheOrderOfFields } from './ordered-text.js';

describe('DuckDB, given bins and ordered text,', () => {
  let engine;
  before(async () => (engine = await openDuckDB()));
  after(() => engine.close());

  itFollowsTheOrderOfFields(() => engine);
});
