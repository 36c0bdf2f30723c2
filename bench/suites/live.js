// Changing data: what a batch costs with nobody reading and with three listeners, and the memory of a rolling window.
import { setFlagsFromString } from 'node:v8';
import { runInNewContext } from 'node:vm';
import { DataModel } from '../../dist/index.js';
import { DataSet } from '../../dist/live.js';
import { choose } from '../harness/usage.js';

const BATCH = 100;
const SCHEMA = [
  { name: 'id' },
  ...['shop', 'item', 'hour'].map((name) => ({ name })),
  ...['qty', 'price'].map((name) => ({ name, type: 'measure' })),
];
const QUERIES = [
  (model) => model.aggregate(['shop'], { qty: 'sum(qty)' }),
  (model) => model.aggregate(['item'], { price: 'avg(price)' }),
  (model) => model.aggregate(['hour'], { qty: 'sum(qty)', price: 'max(price)' }),
];

setFlagsFromString('--expose-gc');
const collectGarbage = runInNewContext('gc');

let seed = 1;
const below = (limit) => (seed = (seed * 48271) % 2147483647) % limit;
const times = (count, make) => Array.from({ length: count }, (_, i) => make(i));
const median = (values) => values.toSorted((a, b) => a - b)[values.length >> 1];
const count = (value) => value.toLocaleString('en-US');

const sale = (number) => ({
  id: `sale ${number}`,
  shop: `shop ${below(100)}`,
  item: `item ${below(1000)}`,
  hour: `${below(24)}h`,
  qty: below(50),
  price: below(10_000) / 100,
});

function timed(action) {
  const start = performance.now();
  action();
  return performance.now() - start;
}

/** A set of `rows` sales, and ways to change it. Each prepares its input, and returns the action to time. */
function open(rows) {
  const set = new DataSet(SCHEMA, { key: 'id', queue: true });
  let [oldest, next] = [0, 0];
  const fresh = (length) => times(length, () => sale(next++));
  const any = () => oldest + below(next - oldest);
  while (next < rows) {
    set.add(fresh(Math.min(10_000, rows - next)));
    set.flush();
  }
  const batch =
    (updated, removed = []) =>
    () => {
      set.update(updated);
      set.remove(removed);
      set.flush();
    };
  const changes = {
    add: () => batch(fresh(BATCH)),
    'add and drop the oldest': (size = BATCH) =>
      batch(
        fresh(size),
        times(size, () => `sale ${oldest++}`),
      ),
    'update one field': () =>
      batch(times(BATCH, () => ({ id: `sale ${any()}`, price: below(10_000) / 100 }))),
    'update every field': () => batch(times(BATCH, () => sale(any()))),
    'remove anywhere': () =>
      batch(
        [],
        times(BATCH, () => `sale ${any()}`),
      ),
  };
  return { set, changes };
}

function printTable(title, rows) {
  const line = (cells) => console.log(`| ${cells.join(' | ')} |`);
  console.log(`\n${title}\n`);
  line(Object.keys(rows[0]));
  line(Object.keys(rows[0]).map(() => '---'));
  for (const row of rows)
    line(Object.values(row).map((cell) => (typeof cell === 'number' ? cell.toFixed(2) : cell)));
  return rows;
}

function unread(rows, runs) {
  const sizes = [Math.ceil(rows / 10), rows];
  const [small, large] = sizes.map((size) => {
    const { changes } = open(size);
    return Object.entries(changes).map(([name, prepare]) => [
      name,
      median(times(20 * runs, () => timed(prepare()))),
    ]);
  });
  return printTable(
    `A batch of ${BATCH} rows while nobody reads. Milliseconds, the median of ${20 * runs}.`,
    small.map(([change, ms], i) => ({
      change,
      [`${count(sizes[0])} rows`]: ms,
      [`${count(rows)} rows`]: large[i][1],
      ratio: large[i][1] / ms,
    })),
  );
}

function listened(rows, runs) {
  const { set, changes } = open(rows);
  const heard = [];
  QUERIES.forEach((query, i) =>
    query(set.model).on('propagation', (model) => (heard[i] = model.toColumns())),
  );
  const results = Object.entries(changes).map(([change, prepare]) => {
    const batch = median(times(4 * runs, () => timed(prepare())));
    const plain = new DataModel(set.model.toColumns(), SCHEMA);
    let answers;
    const runAll = () => (answers = QUERIES.map((query) => query(plain).toColumns()));
    const afresh = median(times(4 * runs, () => timed(runAll)));
    if (JSON.stringify(heard) !== JSON.stringify(answers))
      throw new Error(`After "${change}", the listeners and the fresh queries disagree.`);
    return { change, batch, 'queries afresh': afresh, ratio: batch / afresh };
  });
  return printTable(
    `A batch of ${BATCH} rows in ${count(rows)}, with three grouped listeners. Milliseconds, the median of ${4 * runs}.`,
    results,
  );
}

function rolling(rows) {
  const [size, inserts] = [Math.ceil(rows / 10), 5 * rows];
  const { set, changes } = open(size);
  QUERIES[0](set.model).on('propagation', (model) => model.toColumns());
  const step = Math.ceil(size / 100);
  const batches = Math.ceil(inserts / step / 5);
  const fifths = times(5, (fifth) => {
    const samples = [];
    for (let batch = 0; batch < batches; batch++) {
      changes['add and drop the oldest'](step)();
      // A stride that the compactions do not share, so that samples fall all over their cycle.
      if (batch % 37 > 0) continue;
      collectGarbage();
      const { heapUsed, arrayBuffers } = process.memoryUsage();
      samples.push((heapUsed + arrayBuffers) / 2 ** 20);
    }
    return {
      inserts: count((fifth + 1) * batches * step),
      least: Math.min(...samples),
      most: Math.max(...samples),
    };
  });
  return printTable(
    `A rolling window of ${count(size)} rows, each with a new text key. MiB of heap and buffers.`,
    fifths,
  );
}

export default function ({ rows = 1_000_000, runs, only }) {
  const works = { unread, listened, rolling };
  return Object.fromEntries(
    choose('work', only, Object.keys(works)).map((id) => [id, works[id](rows, runs)]),
  );
}
