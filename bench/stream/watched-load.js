// Loads one file in a process of its own, so that the peak is that of this load, and prints the figures as JSON.
import { setTimeout } from 'node:timers/promises';
import { load } from '../../dist/load.js';
import { SCHEMA } from '../table/queries.js';

async function bytesInUse() {
  // Array buffers are freed a little after the collection that finds them dead.
  for (let i = 0; i < 3; i++) await setTimeout(50, globalThis.gc());
  const { heapUsed, external } = process.memoryUsage();
  return heapUsed + external;
}

const [path, mode] = process.argv.slice(2);
const before = await bytesInUse();
const idleBytes = process.memoryUsage.rss();
const start = performance.now();
let lastTurn = start;
let stallMs = 0;
const turn = () => {
  const now = performance.now();
  stallMs = Math.max(stallMs, now - lastTurn);
  lastTurn = now;
};
const timer = setInterval(turn, 1);
const model = await load(path, mode === 'inferred' ? undefined : SCHEMA);
turn();
clearInterval(timer);

const ms = lastTurn - start;
const peakBytes = process.resourceUsage().maxRSS * 1024;
const modelBytes = (await bytesInUse()) - before;
console.log(JSON.stringify({ rows: model.rowCount, ms, stallMs, idleBytes, peakBytes, modelBytes }));
