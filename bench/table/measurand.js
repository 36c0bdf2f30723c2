import { readFileSync } from 'node:fs';
import { DataModel } from '../../dist/index.js';
import { QUERIES, REGION_SCHEMA, SCHEMA } from './queries.js';

export function open({ facts, regions }) {
  const load = () => new DataModel(readFileSync(facts), SCHEMA);
  // Every run gets models loaded anew, so nothing remembered on a model, column or dictionary can help it.
  const before = () => [load(), new DataModel(readFileSync(regions), REGION_SCHEMA)];
  const ways = Object.entries(QUERIES).map(([id, query]) => [
    id,
    { before, run: (models) => query(...models).toColumns(), read: (columns) => columns },
  ]);
  // Loading fills every column before it returns, so there is nothing left to materialise.
  return { load: { run: load, read: (dm) => dm.toColumns() }, ...Object.fromEntries(ways) };
}
