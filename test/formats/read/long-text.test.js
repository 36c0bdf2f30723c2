// Past its first 65,536 rows, text is read straight into columns whose length is a guess from the rows so far.
import { expect } from 'chai';
import { DataModel } from 'measurand';

const ROWS = 210_000;

const PADDINGS = {
  'of one length': () => 'pad',
  'that get shorter': (row) => (row < 70_000 ? 'padding-padding' : ''),
  'that get longer': (row) => (row < 70_000 ? '' : 'padding-padding'),
};

describe('a long delimited text', () => {
  for (const [kind, padding] of Object.entries(PADDINGS)) {
    it(`is read whole, with rows ${kind}`, () => {
      const rows = Array.from({ length: ROWS }, (_, row) => ({
        n: row % 9973 === 0 ? null : 100 + (row % 900),
        k: row % 7919 === 0 ? null : `k${row % 10}`,
      }));
      const lines = rows.map(({ n, k }, row) => `${n ?? 'n/a'},${k ?? 'n/a'},${padding(row)}`);
      const model = new DataModel(
        ['n,k,pad', ...lines].join('\n'),
        [
          { name: 'n', type: 'measure' },
          { name: 'k' },
          { name: 'n', as: 'label' },
          { name: 'k', as: 'again' },
        ],
        { nullValues: ['n/a'] },
      );
      for (const [name, key] of Object.entries({ n: 'n', label: 'n', k: 'k', again: 'k' })) {
        const cells = model.getField(name).data();
        expect(cells.length).to.equal(ROWS);
        expect(
          rows.findIndex((row, i) => `${row[key]}` !== `${cells[i]}`),
          name,
        ).to.equal(-1);
      }
    });
  }
});
