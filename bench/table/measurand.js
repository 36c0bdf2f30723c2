import { readFileSync } from 'node:fs';
import { DataModel } from '../../dist/index.js';
import { KEY_COLUMNS, TEXT_COLUMNS } from './data.js';

const SCHEMA = [
  ...KEY_COLUMNS.map((name) => ({ name, subtype: TEXT_COLUMNS.includes(name) ? 'categorical' : 'numeric' })),
  ...['v1', 'v2', 'v3'].map((name) => ({ name, type: 'measure' })),
];

const QUERIES = {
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

export function open({ facts, regions }) {
  const load = () => new DataModel(readFileSync(facts), SCHEMA);
  // Every run gets models loaded anew, so nothing remembered on a model, column or dictionary can help it.
  const before = () => [load(), new DataModel(readFileSync(regions), [{ name: 'id3' }, { name: 'region' }])];
  const ways = Object.entries(QUERIES).map(([id, query]) => [
    id,
    { before, run: (models) => query(...models).toColumns(), read: (columns) => columns },
  ]);
  // Loading fills every column before it returns, so there is nothing left to materialise.
  return { load: { run: load, read: (dm) => dm.toColumns() }, ...Object.fromEntries(ways) };
}
