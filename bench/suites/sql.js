// Groups generated rows in DuckDB, and watches how much memory our side of the process takes meanwhile.
import { DuckDBInstance } from '@duckdb/node-api';
import { duckdb, remote } from '../../dist/sql.js';

const SCHEMA = [
  { name: 'shop' },
  { name: 'sold', subtype: 'temporal' },
  { name: 'units', type: 'measure' },
  { name: 'price', type: 'measure', defAggFn: 'avg' },
];

// Each row has one unit, so every work must count them all.
const WORKS = {
  'by shop': (sales) => sales.groupBy(['shop']),
  'by day': (sales) => sales.bin('sold', { unit: 'day' }).groupBy(['sold_binned']),
  'by price bin': (sales) => sales.bin('price', { binSize: 5 }).groupBy(['price_binned']),
};

const megabytes = (bytes) => Number((bytes / 2 ** 20).toFixed(1));
const bytesInUse = ({ heapUsed, external } = process.memoryUsage()) => heapUsed + external;

export default async function ({ rows = 100_000_000, runs }) {
  const instance = await DuckDBInstance.create(':memory:');
  const connection = await instance.connect();
  await connection.run(`CREATE VIEW sales AS SELECT 'shop ' || range % 1000 AS shop,
    TIMESTAMP '2024-01-01' + to_seconds(range * 7 % 31536000) AS sold, 1 AS units, range % 9973 / 100 AS price
    FROM range(${rows})`);
  const sales = remote(duckdb(connection), 'sales', SCHEMA);

  const works = [];
  for (const [work, steps] of Object.entries(WORKS)) {
    const before = bytesInUse();
    let peak = before;
    const note = () => (peak = Math.max(peak, bytesInUse()));
    const watch = setInterval(note, 20);
    const times = [];
    let result;
    for (let run = 0; run < runs; run++) {
      const start = performance.now();
      result = await steps(sales).collect();
      times.push(performance.now() - start);
      note();
    }
    clearInterval(watch);
    const counted = result.aggregate([], { n: 'sum(units)' }).getRow(0).n;
    if (counted !== rows) throw new Error(`${work} counted ${counted} of ${rows} rows.`);
    const ms = Math.round(times.sort((a, b) => a - b)[runs >> 1]);
    works.push({ work, groups: result.rowCount, ms, beforeMB: megabytes(before), peakMB: megabytes(peak) });
  }
  connection.closeSync();
  instance.closeSync();

  console.log(
    `\n${rows.toLocaleString('en-US')} rows, generated as they are read. Milliseconds, the median of ${runs} runs.`,
  );
  console.log("Memory is the JavaScript heap and buffers, without DuckDB's own.");
  console.table(works);
  return { rows, runs, works };
}
