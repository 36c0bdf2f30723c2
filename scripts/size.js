// The browser file is the core entry with all it depends on, minified.
import { readFileSync } from 'node:fs';
import { gzipSync } from 'node:zlib';

/** The size that the project aims for, and has not reached. */
const GOAL = 50_000;
/** Just above today's size, so that it cannot grow unnoticed. Lower it as the bundle shrinks. */
const CEILING = 98_500;

const minified = readFileSync(new URL('../dist/measurand.min.js', import.meta.url));
const gzipped = gzipSync(minified, { level: 9 }).length;
const kB = (bytes) => `${(bytes / 1000).toFixed(1)} kB`;

console.log(`measurand: ${kB(minified.length)} minified, ${kB(gzipped)} gzipped (goal ${kB(GOAL)})`);
if (gzipped > CEILING) {
  console.error(`The core has grown past ${kB(CEILING)}. Trim it, or move code to an optional entry.`);
  process.exitCode = 1;
}
