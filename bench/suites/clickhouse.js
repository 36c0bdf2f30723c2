// Groups generated rows on two ClickHouse shards. The servers do the work, so this process's memory should not grow.
import { clickhouse, remote } from '../../dist/sql.js';
import { startCluster } from '../../test/sql/clickhouse/cluster.js';

const GROUPS = 1000;
const SCHEMA = [
  { name: 'shop', subtype: 'numeric' },
  { name: 'sold', subtype: 'temporal' },
  { name: 'price', type: 'measure' },
];
const TOTALS = { n: 'count(*)', total: 'sum(price)', mean: 'avg(price)' };

const WORKS = {
  [`by ${GROUPS} keys`]: (sales) => sales.aggregate(['shop'], TOTALS),
  'by day': (sales) => sales.bin('sold', { unit: 'day' }).aggregate(['sold_binned'], TOTALS),
};

async function fill(cluster, rows) {
  await cluster.distribute(
    'sales',
    'shop UInt16, sold DateTime, price Float64',
    'MergeTree ORDER BY tuple()',
  );
  const half = Math.floor(rows / 2);
  const insert = (shard, first, count) =>
    shard.run(`INSERT INTO sales_part
      SELECT intHash32(i) % ${GROUPS}, toDateTime(1700000000 + i % 31536000), i % 100
      FROM (SELECT number + ${first} AS i FROM numbers(${count}))`);
  await Promise.all([insert(cluster.shards[0], 0, half), insert(cluster.shards[1], half, rows - half)]);
  // Or the servers would still be merging parts while they are timed.
  await cluster.everywhere('OPTIMIZE TABLE sales_part FINAL');
}

function check(result, rows) {
  const rest = rows % 100;
  const expected = ((rows - rest) / 100) * 4950 + (rest * (rest - 1)) / 2;
  const { n, total } = result.aggregate([], { n: 'sum(n)', total: 'sum(total)' }).getRow(0);
  if (n !== rows || total !== expected)
    throw new Error(`Got ${n} rows that add up to ${total}, not ${rows} and ${expected}.`);
}

async function time(model, rows, runs) {
  const before = process.memoryUsage.rss();
  let peak = before;
  const sample = () => (peak = Math.max(peak, process.memoryUsage.rss()));
  const sampler = setInterval(sample, 20).unref();
  check(await model.collect(), rows);
  const times = [];
  for (let run = 0; run < runs; run++) {
    const start = performance.now();
    await model.collect();
    times.push(performance.now() - start);
    sample();
  }
  clearInterval(sampler);
  times.sort((a, b) => a - b);
  return { ms: (times[(runs - 1) >> 1] + times[runs >> 1]) / 2, beforeMB: before / 1e6, peakMB: peak / 1e6 };
}

export default async function ({ rows = 100_000_000, runs }) {
  const cluster = await startCluster();
  try {
    await fill(cluster, rows);
    const [[version]] = await cluster.rows('SELECT version()');
    const sales = remote(clickhouse(cluster.client), 'sales', SCHEMA);
    console.log(
      `\n${rows.toLocaleString('en-US')} rows on two shards of ClickHouse ${version}. The median of ${runs} runs after a warm-up.\n`,
    );
    console.log('| work | ms | our memory before, MB | at its peak, MB |\n| --- | --: | --: | --: |');
    const works = {};
    for (const [label, work] of Object.entries(WORKS)) {
      works[label] = await time(work(sales), rows, runs);
      console.log(
        `| ${[label, ...Object.values(works[label]).map((figure) => figure.toFixed(0))].join(' | ')} |`,
      );
    }
    return { rows, runs, version, works };
  } finally {
    await cluster.stop();
  }
}
