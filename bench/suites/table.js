// Loading, grouping, sorting, joining and a window over one table, against Arquero, DuckDB and Polars.
import { compare } from '../harness/compare.js';
import { KEY_COLUMNS, writeTables } from '../table/data.js';

export const works = {
  load: { label: 'load the CSV', apart: true, keys: KEY_COLUMNS, values: ['v1', 'v2', 'v3'] },
  sum: { label: 'sum v1 by id1', keys: ['id1'], values: ['v1'] },
  twoKeys: { label: 'sum v1 by id1, id2', keys: ['id1', 'id2'], values: ['v1'] },
  manyGroups: { label: 'sum v1, avg v3 by id3', keys: ['id3'], values: ['v1', 'v3'] },
  averages: { label: 'avg v1, v2, v3 by id4', keys: ['id4'], values: ['v1', 'v2', 'v3'] },
  median: {
    label: 'median, standard deviation of v3 by id4, id5',
    keys: ['id4', 'id5'],
    values: ['mid', 'sd'],
  },
  sixKeys: { label: 'sum v3, count by id1 to id6', keys: KEY_COLUMNS, values: ['v3', 'n'] },
  filter: { label: 'where v3 > 50 and v2 <= 10, sum v1 by id1', keys: ['id1'], values: ['v1'] },
  sort: { label: 'sort id1, v3 by v3', keys: ['id1'], values: ['v3'], ordered: 'v3' },
  top: { label: 'top 100 by v3', keys: ['id1'], values: ['v3'], ordered: 'v3', cut: true },
  join: { label: 'join on id3, sum v3 by its 7 regions', keys: ['region'], values: ['v3'] },
  window: { label: 'running sum of v3 by id1, ordered by v3', keys: ['id1'], values: ['v3', 'running'] },
};

const engines = Object.fromEntries(
  ['measurand', 'arquero', 'duckdb', 'polars'].map((name) => [
    name,
    new URL(`../table/${name}.js`, import.meta.url),
  ]),
);
const rivals = { 'the faster of DuckDB and Polars': ['duckdb', 'polars'], Arquero: ['arquero'] };

export default function ({ rows = 1_000_000, ...options }) {
  const title = `${rows.toLocaleString('en-US')} rows`;
  return compare({ title, input: writeTables(rows), works, engines, rivals }, options);
}
