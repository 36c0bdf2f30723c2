import { readdirSync, readFileSync } from 'node:fs';
import { expect } from 'chai';
import { csvParseRows, tsvParseRows } from 'd3-dsv';
import { DataModel } from 'measurand';

const folder = new URL('../../../node_modules/vega-datasets/data/', import.meta.url);
// d3's parsers of objects generate code, which one run of this suite forbids.
const objectsBy = (parseRows) => (text) => {
  const [names, ...rows] = parseRows(text);
  return rows.map((cells) => Object.fromEntries(names.map((name, i) => [name, cells[i]])));
};
const parsers = { csv: objectsBy(csvParseRows), tsv: objectsBy(tsvParseRows), json: JSON.parse };
const sum = (values) => values.reduce((total, value) => total + (Number(value) || 0), 0);

describe('the tables of vega-datasets', () => {
  it('load with no schema, with the rows and sums that other parsers find', async () => {
    let tables = 0;
    for (const file of readdirSync(folder)) {
      const parse = parsers[file.split('.').pop()];
      const bytes = parse && readFileSync(new URL(file, folder));
      const rows = parse?.(bytes.toString());
      if (!Array.isArray(rows)) continue;
      tables++;
      const model = new DataModel(await DataModel.loadData(bytes));
      expect(model.rowCount, file).to.equal(rows.length);
      for (const { name } of model.getSchema().filter(({ type }) => type === 'measure')) {
        const key = Object.keys(rows[0]).find((header) => header.trim() === name) ?? name;
        const theirs = rows.map((row) =>
          typeof row[key] === 'string' ? row[key].replaceAll(',', '') : row[key],
        );
        expect(sum(model.getField(name).data()), `${file}: ${name}`).to.equal(sum(theirs));
      }
    }
    expect(tables).to.be.above(55);
  });
});
