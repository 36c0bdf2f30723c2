import { closeSync, mkdirSync, openSync, writeFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { KEY_COLUMNS, TEXT_COLUMNS } from './queries.js';

const GROUPS = 100;
const REGIONS = 7;
const LINES_PER_WRITE = 50_000;

export { KEY_COLUMNS, TEXT_COLUMNS };

/** Marsaglia's xorshift128, as a function that gives a whole number from 1 to `most`. */
function seededDice() {
  let [x, y, z, w] = [0x2545f491, 0x4f6cdd1d, 0x1e3779b9, 0x7f4a7c15];
  return (most) => {
    const t = x ^ (x << 11);
    [x, y, z] = [y, z, w];
    w ^= (w >>> 19) ^ t ^ (t >>> 8);
    return 1 + Math.floor(((w >>> 0) / 2 ** 32) * most);
  };
}

function writeCSV(name, header, count, lineAt) {
  const folder = new URL('../../.tmp/bench/', import.meta.url);
  mkdirSync(folder, { recursive: true });
  const path = fileURLToPath(new URL(name, folder));
  const file = openSync(path, 'w');
  writeFileSync(file, `${header}\n`);
  for (let start = 0; start < count; start += LINES_PER_WRITE) {
    const length = Math.min(LINES_PER_WRITE, count - start);
    writeFileSync(file, Array.from({ length }, (_, i) => `${lineAt(start + i)}\n`).join(''));
  }
  closeSync(file);
  return path;
}

/**
 * Writes the group-by table of the H2O db-benchmark, and a table that gives each `id3` a region. Returns their
 * paths. The same number of rows always gives the same bytes.
 */
export function writeTables(rows) {
  const roll = seededDice();
  const many = Math.ceil(rows / GROUPS);
  const id = (number, digits) => `id${String(number).padStart(digits, '0')}`;
  const facts = writeCSV(`facts-${rows}.csv`, [...KEY_COLUMNS, 'v1', 'v2', 'v3'], rows, () => [
    id(roll(GROUPS), 3),
    id(roll(GROUPS), 3),
    id(roll(many), 10),
    roll(GROUPS),
    roll(GROUPS),
    roll(many),
    roll(5),
    roll(15),
    (roll(1e8) / 1e6).toFixed(6),
  ]);
  const regions = writeCSV(
    `regions-${rows}.csv`,
    'id3,region',
    many,
    (i) => `${id(i + 1, 10)},r${roll(REGIONS)}`,
  );
  return { facts, regions };
}
