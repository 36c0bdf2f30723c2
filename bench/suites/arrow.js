// Importing the table of suites/table.js from Arrow IPC bytes. Arquero decodes a cell only when it is read, so
// its time is the import and one scan of each column. Ours is the import, which fills every column.
import { readFileSync, writeFileSync } from 'node:fs';
import { compare } from '../harness/compare.js';
import { KEY_COLUMNS, TEXT_COLUMNS, writeTables } from '../table/data.js';

const VALUES = ['v1', 'v2', 'v3'];
const INTEGERS = ['id4', 'id5', 'id6', 'v1', 'v2'];
const LABELS = { dictionary: 'import, text as dictionaries', utf8: 'import, text as Utf8' };

const loadMeasurand = async () => ({
  ...(await import('../../dist/index.js')),
  ...(await import('../../dist/arrow.js')),
});

const WAYS = {
  async measurand() {
    const { fromArrow } = await loadMeasurand();
    return (bytes) => ({ run: () => fromArrow(bytes), read: (dm) => dm.toColumns() });
  },
  async arquero() {
    const { fromArrow } = await import('arquero');
    const importAndScan = (bytes) => {
      const table = fromArrow(bytes);
      let present = 0;
      for (const name of table.columnNames()) {
        const column = table.column(name);
        for (let row = 0; row < column.length; row++) if (column.at(row) !== null) present++;
      }
      return { table, present };
    };
    const read = ({ table }) =>
      Object.fromEntries(table.columnNames().map((name) => [name, table.array(name)]));
    return (bytes) => ({ run: () => importAndScan(bytes), read });
  },
};

/** This file is also each engine's module: the query of its URL says which. */
export async function open(paths) {
  const wayFor = await WAYS[new URL(import.meta.url).searchParams.get('engine')]();
  return Object.fromEntries(
    Object.entries(paths).map(([id, path]) => [id, wayFor(new Uint8Array(readFileSync(path)))]),
  );
}

async function writeArrow(rows) {
  const { DataModel, toArrowIPC } = await loadMeasurand();
  const { facts } = writeTables(rows);
  const schema = [...KEY_COLUMNS, ...VALUES].map((name) => ({
    name,
    type: TEXT_COLUMNS.includes(name) ? 'dimension' : 'measure',
  }));
  const model = new DataModel(readFileSync(facts), schema);
  const paths = {};
  for (const text of Object.keys(LABELS)) {
    const types = [...TEXT_COLUMNS.map((name) => [name, text]), ...INTEGERS.map((name) => [name, 'int32'])];
    paths[text] = facts.replace(/\.csv$/, `-${text}.arrows`);
    writeFileSync(paths[text], toArrowIPC(model, { types: Object.fromEntries(types) }));
  }
  return paths;
}

export default async function ({ rows = 1_000_000, ...options }) {
  const works = Object.entries(LABELS).map(([id, label]) => [
    id,
    { label, keys: KEY_COLUMNS, values: VALUES },
  ]);
  const engines = Object.keys(WAYS).map((name) => [name, new URL(`?engine=${name}`, import.meta.url)]);
  const suite = {
    title: `${rows.toLocaleString('en-US')} rows`,
    input: await writeArrow(rows),
    works: Object.fromEntries(works),
    engines: Object.fromEntries(engines),
    reference: 'arquero',
    rivals: { Arquero: ['arquero'] },
  };
  return compare(suite, options);
}
