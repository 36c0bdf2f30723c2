import { DuckDBInstance } from '@duckdb/node-api';
import { ENUM_COPIES, literal, readFacts, SQL } from './queries.js';

export async function open({ facts, regions }) {
  const instance = await DuckDBInstance.create(':memory:');
  const csv = readFacts(facts);

  // The same tables twice, with text as VARCHAR and as ENUM. Each query counts at the faster of the two.
  const [plain, enums] = [await instance.connect(), await instance.connect()];
  await plain.run(
    `CREATE TABLE facts AS FROM ${csv}; CREATE TABLE regions AS FROM read_csv(${literal(regions)})`,
  );
  for (const statement of ENUM_COPIES) await enums.run(statement);

  // `run` materialises the whole result in DuckDB's memory. Making JavaScript values of it is not timed.
  const read = (result) => result.getColumnsObject();
  const ways = Object.entries(SQL).map(([id, sql]) => [
    id,
    Object.entries({ plain, enums }).map(([name, connection]) => ({
      name,
      run: () => connection.run(sql),
      read,
    })),
  ]);
  const load = {
    before: () => plain.run('DROP TABLE IF EXISTS loaded'),
    run: () => plain.run(`CREATE TABLE loaded AS FROM ${csv}`),
    read: async () => read(await plain.run('FROM loaded')),
  };
  return { load, ...Object.fromEntries(ways) };
}
