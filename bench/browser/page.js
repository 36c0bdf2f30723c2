// Runs in Chromium. Each engine gets a page of its own.
import * as duckdb from '@duckdb/duckdb-wasm';
import { DataModel } from '../../dist/index.js';
import { measure } from '../harness/measure.js';
import { ENUM_COPIES, QUERIES, readFacts, REGION_SCHEMA, SCHEMA, SQL } from '../table/queries.js';

const bytesOf = async (url) => new Uint8Array(await (await fetch(url)).arrayBuffer());

async function measurand(facts, regions) {
  const load = () => new DataModel(facts, SCHEMA);
  const before = () => [load(), new DataModel(regions, REGION_SCHEMA)];
  const ways = Object.entries(QUERIES).map(([id, query]) => [
    id,
    { before, run: (models) => query(...models).toColumns(), read: (columns) => columns },
  ]);
  return { load: { run: load, read: (dm) => dm.toColumns() }, ...Object.fromEntries(ways) };
}

async function duckdbWasm(facts, regions) {
  const database = new duckdb.AsyncDuckDB(new duckdb.VoidLogger(), new Worker('/worker.js'));
  await database.instantiate(new URL('/duckdb.wasm', document.baseURI).href);
  await database.registerFileBuffer('facts.csv', facts);
  await database.registerFileBuffer('regions.csv', regions);
  const [plain, enums] = [await database.connect(), await database.connect()];
  await plain.query(`CREATE TABLE facts AS FROM ${readFacts('facts.csv')}`);
  await plain.query("CREATE TABLE regions AS FROM read_csv('regions.csv')");
  for (const statement of ENUM_COPIES) await enums.query(statement);

  // A query's time ends when the page has its Arrow table. Sums of integers arrive as 128-bit decimals.
  const cell = (value) => (typeof value === 'string' ? value : Number(String(value)));
  const read = (table) =>
    Object.fromEntries(table.schema.fields.map(({ name }) => [name, Array.from(table.getChild(name), cell)]));
  const ways = Object.entries(SQL).map(([id, sql]) => [
    id,
    Object.entries({ plain, enums }).map(([name, connection]) => ({
      name,
      run: () => connection.query(sql),
      read,
    })),
  ]);
  const load = {
    before: () => plain.query('DROP TABLE IF EXISTS loaded'),
    run: () => plain.query(`CREATE TABLE loaded AS FROM ${readFacts('facts.csv')}`),
    read: async () => read(await plain.query('FROM loaded')),
  };
  return { load, ...Object.fromEntries(ways) };
}

globalThis.openEngine = async (name) => {
  const open = name === 'measurand' ? measurand : duckdbWasm;
  const engine = await open(await bytesOf('/facts.csv'), await bytesOf('/regions.csv'));
  globalThis.measure = (job) => measure(engine, job);
};
