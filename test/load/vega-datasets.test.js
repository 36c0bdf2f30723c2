import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { DuckDBInstance } from '@duckdb/node-api';
import { expect } from 'chai';
import { load } from 'measurand/load';
import { expectClose } from '../support/assertions.js';
import { VEGA } from './fixtures.js';

const quote = (name) => `"${name.replaceAll('"', '""')}"`;

/** DuckDB's query for the rows of a file; `undefined` for an image, a topology, a grid or a graph. */
function rowsOf(file) {
  // DuckDB reads Arrow only through an extension, and the data set has the same rows as JSON.
  const path = join(VEGA, file.replace(/\.arrow$/, '.json'));
  if (/\.[ct]sv$/.test(file)) return `read_csv('${path}', sample_size = -1)`;
  if (file.endsWith('.parquet')) return `read_parquet('${path}')`;
  if (!path.endsWith('.json')) return undefined;
  const json = `read_json('${path}', sample_size = -1)`;
  const parsed = JSON.parse(readFileSync(path, 'utf8'));
  if (Array.isArray(parsed)) return json;
  if (parsed.type !== 'FeatureCollection') return undefined;
  return `(SELECT unnest(feature.properties) FROM (SELECT unnest(features) AS feature FROM ${json}))`;
}

describe('load, with no schema, finds the rows and sums that DuckDB does in', () => {
  const tables = readdirSync(VEGA)
    .map((file) => [file, rowsOf(file)])
    .filter(([, rows]) => rows);
  let duckdb;
  before(async () => {
    expect(tables.length).to.be.above(60);
    duckdb = await (await DuckDBInstance.create(':memory:')).connect();
  });
  after(() => duckdb.closeSync());

  for (const [file, rows] of tables) {
    it(file, async () => {
      const model = await load(join(VEGA, file));
      await duckdb.run(`CREATE OR REPLACE VIEW theirs AS FROM ${rows}`);
      const described = (await duckdb.runAndReadAll('DESCRIBE theirs')).getRowObjects();
      const ours = model
        .getSchema()
        .filter(({ type }) => type === 'measure')
        .map(({ name }) => name);
      const theirs = described
        .filter(({ column_type: type }) => /^(?:\w*INT|DOUBLE)$/.test(type))
        .map(({ column_name: name }) => name.trim());
      expect(ours).to.include.members(theirs);

      // DuckDB leaves numbers with thousands separators as text.
      const sums = ours.map((name) => {
        const { column_name: header } = described.find(({ column_name: each }) => each.trim() === name);
        return `sum(TRY_CAST(${theirs.includes(name) ? quote(header) : `replace(trim(${quote(header)}::TEXT, '"'), ',', '')`} AS DOUBLE))`;
      });
      const [[count, ...expected]] = (
        await duckdb.runAndReadAll(`SELECT ${['count(*)', ...sums]} FROM theirs`)
      ).getRows();
      expect(model.rowCount).to.equal(Number(count));
      const totals = ours.length > 0 ? model.project(ours).groupBy([]).getData().data[0] : [];
      // The Arrow file holds single-precision floats.
      expectClose(totals, expected, file.endsWith('.arrow') ? 1e-6 : 1e-9);
    });
  }
});
