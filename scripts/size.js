// The browser file is the core entry with all it depends on, minified.
import { readFileSync } from 'node:fs';
import { gzipSync } from 'node:zlib';

const BUDGET = 50_000;

const minified = readFileSync(new URL('../dist/measurand.min.js', import.meta.url));
const gzipped = gzipSync(minified, { level: 9 }).length;
const kB = (bytes) => `${(bytes / 1000).toFixed(1)} kB`;

console.log(`measurand: ${kB(minified.length)} minified, ${kB(gzipped)} gzipped (budget ${kB(BUDGET)})`);
if (gzipped > BUDGET) {
  console.error(`The core is ${gzipped - BUDGET} bytes over. Trim it, or move code to an optional entry.`);
  process.exitCode = 1;
}
