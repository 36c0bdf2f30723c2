import { desc, loadCSV, op, rolling } from 'arquero';
import { KEY_COLUMNS, TEXT_COLUMNS } from './data.js';

const QUERIES = {
  sum: (t) => t.groupby('id1').rollup({ v1: op.sum('v1') }),
  twoKeys: (t) => t.groupby('id1', 'id2').rollup({ v1: op.sum('v1') }),
  manyGroups: (t) => t.groupby('id3').rollup({ v1: op.sum('v1'), v3: op.mean('v3') }),
  averages: (t) => t.groupby('id4').rollup({ v1: op.mean('v1'), v2: op.mean('v2'), v3: op.mean('v3') }),
  median: (t) => t.groupby('id4', 'id5').rollup({ mid: op.median('v3'), sd: op.stdev('v3') }),
  sixKeys: (t) => t.groupby(KEY_COLUMNS).rollup({ v3: op.sum('v3'), n: op.count() }),
  filter: (t) =>
    t
      .filter((d) => d.v3 > 50 && d.v2 <= 10)
      .groupby('id1')
      .rollup({ v1: op.sum('v1') }),
  sort: (t) => t.select('id1', 'v3').orderby('v3'),
  top: (t) => t.select('id1', 'v3').orderby(desc('v3')).slice(0, 100),
  join: (t, regions) =>
    t
      .select('id3', 'v3')
      .lookup(regions, 'id3', 'region')
      .groupby('region')
      .rollup({ v3: op.sum('v3') }),
  window: (t) =>
    t
      .select('id1', 'v3')
      .groupby('id1')
      .orderby('v3')
      .derive({ running: rolling(op.sum('v3'), [-Infinity, 0]) })
      .unorder()
      .ungroup(),
};

export async function open({ facts, regions }) {
  const parse = Object.fromEntries(
    [...KEY_COLUMNS, 'v1', 'v2', 'v3'].map((name) => [name, TEXT_COLUMNS.includes(name) ? String : Number]),
  );
  const load = () => loadCSV(facts, { parse });
  const tables = [await load(), await loadCSV(regions)];
  const read = (table) => Object.fromEntries(table.columnNames().map((name) => [name, table.array(name)]));
  const ways = Object.entries(QUERIES).map(([id, query]) => [
    id,
    { run: () => query(...tables).reify(), read },
  ]);
  return { load: { run: load, read }, ...Object.fromEntries(ways) };
}
