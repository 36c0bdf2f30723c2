// Our queries and DuckDB's, which run both in Node and in a browser.

export const TEXT_COLUMNS = ['id1', 'id2', 'id3'];
export const KEY_COLUMNS = [...TEXT_COLUMNS, 'id4', 'id5', 'id6'];

export const REGION_SCHEMA = [{ name: 'id3' }, { name: 'region' }];

export const SCHEMA = [
  ...KEY_COLUMNS.map((name) => ({ name, subtype: TEXT_COLUMNS.includes(name) ? 'categorical' : 'numeric' })),
  ...['v1', 'v2', 'v3'].map((name) => ({ name, type: 'measure' })),
];

export const QUERIES = {
  sum: (dm) => dm.aggregate(['id1'], { v1: 'sum(v1)' }),
  twoKeys: (dm) => dm.aggregate(['id1', 'id2'], { v1: 'sum(v1)' }),
  manyGroups: (dm) => dm.aggregate(['id3'], { v1: 'sum(v1)', v3: 'avg(v3)' }),
  averages: (dm) => dm.aggregate(['id4'], { v1: 'avg(v1)', v2: 'avg(v2)', v3: 'avg(v3)' }),
  median: (dm) => dm.aggregate(['id4', 'id5'], { mid: 'median(v3)', sd: 'stddev_samp(v3)' }),
  sixKeys: (dm) => dm.aggregate(KEY_COLUMNS, { v3: 'sum(v3)', n: 'count(*)' }),
  filter: (dm) => dm.select('v3 > 50 AND v2 <= 10').aggregate(['id1'], { v1: 'sum(v1)' }),
  sort: (dm) => dm.project(['id1', 'v3']).sort([['v3', 'asc']]),
  top: (dm) =>
    dm
      .project(['id1', 'v3'])
      .sort([['v3', 'desc']])
      .limit(100),
  join: (dm, regions) => dm.join(regions, { on: 'id3' }).aggregate(['region'], { v3: 'sum(v3)' }),
  window: (dm) =>
    dm
      .project(['id1', 'v3'])
      .window({ partitionBy: ['id1'], orderBy: ['v3'], frame: [null, 0] }, { running: 'sum(v3)' }),
};

export const SQL = {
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

const TYPES = [...KEY_COLUMNS, 'v1', 'v2'].map(
  (name) => `${name}: '${TEXT_COLUMNS.includes(name) ? 'VARCHAR' : 'INTEGER'}'`,
);

export const literal = (text) => `'${text.replaceAll("'", "''")}'`;

export const readFacts = (path) =>
  `read_csv(${literal(path)}, header = true, auto_detect = false, columns = {${TYPES}, v3: 'DOUBLE'})`;

/** Statements that copy the two tables into the schema `enums`, with their text as ENUM, and make it the default. */
export const ENUM_COPIES = [
  'CREATE SCHEMA enums',
  'USE memory.enums',
  ...Object.entries({ id1: 'facts', id2: 'facts', id3: 'regions', region: 'regions' }).map(
    ([name, table]) => `CREATE TYPE ${name}_enum AS ENUM (SELECT DISTINCT ${name} FROM main.${table})`,
  ),
  ...Object.entries({ facts: TEXT_COLUMNS, regions: ['id3', 'region'] }).map(([table, names]) => {
    const casts = names.map((name) => `${name}::${name}_enum AS ${name}`);
    return `CREATE TABLE ${table} AS SELECT * REPLACE (${casts}) FROM main.${table}`;
  }),
];
