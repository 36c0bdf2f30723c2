import { DuckDBInstance } from '@duckdb/node-api';
import { KEY_COLUMNS, TEXT_COLUMNS } from './data.js';

const QUERIES = {
  sum: 'SELECT id1, sum(v1) AS v1 FROM facts GROUP BY id1',
  twoKeys: 'SELECT id1, id2, sum(v1) AS v1 FROM facts GROUP BY id1, id2',
  manyGroups: 'SELECT id3, sum(v1) AS v1, avg(v3) AS v3 FROM facts GROUP BY id3',
  averages: 'SELECT id4, avg(v1) AS v1, avg(v2) AS v2, avg(v3) AS v3 FROM facts GROUP BY id4',
  median: 'SELECT id4, id5, median(v3) AS mid, stddev_samp(v3) AS sd FROM facts GROUP BY id4, id5',
  sixKeys: `SELECT ${KEY_COLUMNS}, sum(v3) AS v3, count(*) AS n FROM facts GROUP BY ${KEY_COLUMNS}`,
  filter: 'SELECT id1, sum(v1) AS v1 FROM facts WHERE v3 > 50 AND v2 <= 10 GROUP BY id1',
  sort: 'SELECT id1, v3 FROM facts ORDER BY v3',
  top: 'SELECT id1, v3 FROM facts ORDER BY v3 DESC LIMIT 100',
  join: 'SELECT region, sum(v3) AS v3 FROM facts JOIN regions USING (id3) GROUP BY region',
  window:
    'SELECT id1, v3, sum(v3) OVER (PARTITION BY id1 ORDER BY v3 ROWS UNBOUNDED PRECEDING) AS running FROM facts',
};

const literal = (text) => `'${text.replaceAll("'", "''")}'`;

export async function open({ facts, regions }) {
  const instance = await DuckDBInstance.create(':memory:');
  const types = [...KEY_COLUMNS, 'v1', 'v2'].map(
    (name) => `${name}: '${TEXT_COLUMNS.includes(name) ? 'VARCHAR' : 'INTEGER'}'`,
  );
  const csv = `read_csv(${literal(facts)}, header = true, auto_detect = false, columns = {${types}, v3: 'DOUBLE'})`;

  // The same tables twice, with text as VARCHAR and as ENUM. Each query counts at the faster of the two.
  const [plain, enums] = [await instance.connect(), await instance.connect()];
  await plain.run(
    `CREATE TABLE facts AS FROM ${csv}; CREATE TABLE regions AS FROM read_csv(${literal(regions)})`,
  );
  await enums.run('CREATE SCHEMA enums; USE memory.enums');
  for (const [name, table] of Object.entries({
    id1: 'facts',
    id2: 'facts',
    id3: 'regions',
    region: 'regions',
  })) {
    await enums.run(`CREATE TYPE ${name}_enum AS ENUM (SELECT DISTINCT ${name} FROM main.${table})`);
  }
  for (const [table, names] of Object.entries({ facts: TEXT_COLUMNS, regions: ['id3', 'region'] })) {
    const casts = names.map((name) => `${name}::${name}_enum AS ${name}`);
    await enums.run(`CREATE TABLE ${table} AS SELECT * REPLACE (${casts}) FROM main.${table}`);
  }

  // `run` materialises the whole result in DuckDB's memory. Making JavaScript values of it is not timed.
  const read = (result) => result.getColumnsObject();
  const ways = Object.entries(QUERIES).map(([id, sql]) => [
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
