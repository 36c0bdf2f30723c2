// The memory that the loaded table takes, as the process sees it.
import { readFileSync } from 'node:fs';
import { setTimeout } from 'node:timers/promises';
import { setFlagsFromString } from 'node:v8';
import { runInNewContext } from 'node:vm';
import { DataModel } from '../../dist/index.js';
import { writeTables } from '../table/data.js';
import { SCHEMA } from '../table/queries.js';

setFlagsFromString('--expose-gc');
const collect = runInNewContext('gc');

async function bytesInUse() {
  // Array buffers are freed a little after the collection that finds them dead.
  for (let i = 0; i < 3; i++) await setTimeout(50, collect());
  const { heapUsed, external } = process.memoryUsage();
  return heapUsed + external;
}

export default async function ({ rows = 1_000_000 }) {
  const { facts } = writeTables(rows);
  const before = await bytesInUse();
  const model = (() => new DataModel(readFileSync(facts), SCHEMA))();
  const bytesPerRow = ((await bytesInUse()) - before) / model.rowCount;
  console.log(
    `\n${rows.toLocaleString('en-US')} rows take ${bytesPerRow.toFixed(1)} bytes each, heap and buffers together.`,
  );
  return { rows, bytesPerRow };
}
