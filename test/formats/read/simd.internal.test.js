import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { expect } from 'chai';
import { readData } from '../../../src/formats/read/index.js';
import { RowScanner, simd } from '../../../src/formats/read/simd/row-scanner.js';
import { compiledModule, TARGET } from '../../../wasm/build.js';
import { Random } from '../../support/random.js';

const DEFAULTS = { ...simd };
const digits = (random, most) =>
  Array.from({ length: random.integer(1, most) }, () => random.integer(0, 9)).join('');

const CLEAN = {
  whole: (random) => String(random.integer(-999, 99_999)),
  decimal: (random) => `${random.pick(['', '-'])}${Number(digits(random, 7))}.${digits(random, 8)}`,
  short: (random) => random.pick(['a', 'b', 'é', '日本', 'a\0', '']),
  sized: (random) => 'x'.repeat(random.integer(0, 40)) + random.integer(0, 3),
  many: (random) => `id${random.integer(0, 20_000)}`,
  quoted: (random) => `"${random.pick(['', 'p,q;r', 'a b', 'z'.repeat(30)])}"`,
};
const ODD = [
  '',
  ' 1',
  '007',
  '-',
  '-0',
  '1.',
  '.5',
  '1.2.3',
  '1e3',
  '1-2',
  '999999999999999',
  '1234567890123456',
  '0.000000000000001',
  '"a""b"',
  '"a\nb"',
  'a"b',
  'a"b"',
  '"a"b',
  '"a" ',
  '"12"',
  'a\rb',
  '"a\rb"',
  'NA',
];

function randomText(random) {
  const kinds = Array.from({ length: random.integer(1, 6) }, () => random.pick(Object.values(CLEAN)));
  const [separator, lineEnd] = [
    random.pick([',', ';', '\t', '|']),
    random.pick(['\n', '\n', '\r\n', '\r\n', '\r']),
  ];
  const oddness = random.pick([0, 0.001, 0.05]);
  const row = () => {
    if (random.chance(oddness)) return random.pick(['', separator.repeat(kinds.length - 1), '1']);
    return kinds.map((kind) => (random.chance(oddness) ? random.pick(ODD) : kind(random))).join(separator);
  };
  const rows = Array.from({ length: random.pick([3, 200, 9000]) }, row);
  return { separator, text: [kinds.map((_, i) => `c${i}`).join(separator), ...rows].join(lineEnd) };
}

function outcome(text, options, settings) {
  Object.assign(simd, settings);
  try {
    const { columns, ...rest } = readData(text, undefined, options);
    const cells = columns.map((column) =>
      column.codes
        ? [column.codes.join(), column.dictionary.values]
        : Array.from(column.values, (value) => (Object.is(value, -0) ? '-0' : value)).join(),
    );
    return JSON.stringify({ cells, ...rest });
  } catch (error) {
    return `${error.code}: ${error.message}`;
  } finally {
    Object.assign(simd, DEFAULTS);
  }
}

describe('the WebAssembly scanner', () => {
  it('is built from the source beside it', async () => {
    expect(readFileSync(TARGET, 'utf8')).to.equal(await compiledModule());
  });

  it('reads what the plain scanner reads, clean or not', () => {
    const { scan } = RowScanner.prototype;
    let rowsTaken = 0;
    RowScanner.prototype.scan = function (bytes, end, room, cursor) {
      rowsTaken -= cursor.at;
      scan.call(this, bytes, end, room, cursor);
      rowsTaken += cursor.at;
    };
    try {
      for (let seed = 1; seed <= 120; seed++) {
        const { separator, text } = randomText(new Random(seed));
        const options = { fieldSeparator: separator, decimal: '.' };
        const plain = outcome(text, options, { afterRows: Infinity });
        expect(
          outcome(text, options, { afterRows: 0, leastRun: seed % 2 ? 0 : 32 }) === plain,
          `seed ${seed}`,
        ).to.equal(true);
      }
    } finally {
      RowScanner.prototype.scan = scan;
    }
    expect(rowsTaken).to.be.above(100_000);
  });

  it('is done without where there is no WebAssembly', () => {
    const script = `
      const { DataModel } = await import('measurand');
      delete globalThis.WebAssembly;
      const text = 'n\\n' + Array.from({ length: 30000 }, (_, n) => n).join('\\n');
      console.log(new DataModel(text, [{ name: 'n', type: 'measure' }]).groupBy([]).getRow(0).n);`;
    const printed = execFileSync(
      process.execPath,
      ['--import=tsx', '--input-type=module', '--eval', script],
      { encoding: 'utf8' },
    );
    expect(Number(printed)).to.equal((30_000 * 29_999) / 2);
  });
});
