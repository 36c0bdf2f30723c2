import { expect } from 'chai';
import { expectFailure } from '../../support/assertions.js';
import { columnsOf, diagnosticsOf, kindsOf, load, measure, modelOf, time, utf8 } from './load.js';

const CLEAN = 'town,kg\nMálaga,1.5\nOslo,20\n';
const schema = [{ name: 'town' }, measure('kg')];
const expected = { town: ['Málaga', 'Oslo'], kg: [1.5, 20] };
const utf16 = (text) => Buffer.from(text, 'utf16le');

describe('a file saved another way', () => {
  const twins = [
    ['with a byte-order mark before a quoted header', `\ufeff${CLEAN.replace('town', '"town"')}`],
    ['as bytes with that mark', utf8(`\ufeff${CLEAN.replace('town', '"town"')}`)],
    ['as UTF-16', utf16(`\ufeff${CLEAN}`)],
    ['as big-endian UTF-16', utf16(`\ufeff${CLEAN}`).swap16()],
    ['as UTF-16 with no mark', utf16(CLEAN), 'encoding'],
    ['as Windows-1252', Buffer.from(CLEAN, 'latin1'), 'encoding'],
    ['with semicolons', CLEAN.replaceAll(',', ';'), 'separator'],
    ['with tabs', CLEAN.replaceAll(',', '\t'), 'separator'],
    ['with bars', CLEAN.replaceAll(',', '|'), 'separator'],
    ['with a sep= line', `sep=^\r\n${CLEAN.replaceAll(',', '^')}`],
    ['with Ctrl-Z at its end', `${CLEAN}\x1a`],
    ['with CR LF', CLEAN.replaceAll('\n', '\r\n')],
    ['with CR', CLEAN.replaceAll('\n', '\r')],
    ['with every cell quoted', CLEAN.replace(/[^,\n]+/g, '"$&"')],
    ['with a space after each comma', CLEAN.replaceAll(',', ', '), 'padding'],
    ['with a title', `Harvest\n${CLEAN}`, 'title'],
    ['with a padded title', `Harvest,\n,\n${CLEAN}`, 'title'],
    ['with comments', `# made today\n# by us\n\n${CLEAN}`, 'title'],
    ['with blank lines', `\n${CLEAN.replaceAll('\n', '\n\n')}  \n`],
    ['with rows of empty cells', `${CLEAN},\n,\n`, 'blank-row'],
    ['with empty columns', CLEAN.replaceAll('\n', ',,\n')],
    ['with empty cells past the header', CLEAN.replace('20', '20,,')],
  ];
  for (const [name, data, kind] of twins) {
    it(`reads the same ${name}`, async () => {
      for (const fields of [schema, undefined]) {
        expect(load(data, fields)).to.deep.equal(expected);
        expect(columnsOf(await modelOf(data, fields))).to.deep.equal(expected);
        if (kind) expect(await kindsOf(data, fields)).to.deep.equal([kind]);
      }
    });
  }

  it('has no diagnostics when clean', async () => {
    expect(await diagnosticsOf(utf8(CLEAN))).to.deep.equal([]);
  });
});

describe('encodings', () => {
  it('refuses UTF-32, whose mark starts as that of UTF-16 does', () => {
    for (const hex of ['fffe0000610000000a00000031000000', '0000feff000000610000000a00000031']) {
      expectFailure(() => load(Buffer.from(hex, 'hex'), [{ name: 'a' }]), 'UNSUPPORTED_FORMAT', 'UTF-32');
    }
  });

  it('reads unpadded milliseconds as a count', () => {
    const field = { name: 't', subtype: 'temporal', format: '%Y-%m-%d %-L' };
    expect(load('t\n1970-01-01 13', [field])).to.deep.equal({ t: [13] });
  });

  it('reads the whole of Windows-1252', () => {
    expect(load(Uint8Array.of(0x6e, 0x0a, 0x63, 0x61, 0x66, 0xe9, 0x0a, 0x80))).to.deep.equal({
      n: ['café', '€'],
    });
  });

  it('asks for the encoding of other scripts, and of a mixture', () => {
    const cyrillic = Uint8Array.of(0x6e, 0x0a, 0xcc, 0xee, 0xf1, 0xea, 0xe2, 0xe0);
    expectFailure(() => load(cyrillic), 'AMBIGUOUS_INPUT', 'encoding');
    expect(load(cyrillic, undefined, { encoding: 'windows-1251' })).to.deep.equal({ n: ['Москва'] });
    expectFailure(() => load(Uint8Array.of(...utf8('n\né\n'), 0xe9)), 'AMBIGUOUS_INPUT', 'encoding');
    expectFailure(() => load(cyrillic, undefined, { encoding: 'utf-8' }), 'MALFORMED_INPUT', 'UTF-8');
  });

  it('keeps a replacement character that the file really holds', () => {
    expect(load(utf8('n\né\ufffd'))).to.deep.equal({ n: ['é\ufffd'] });
  });
});

describe('rows and quotes', () => {
  it('takes mixed line ends, and keeps those inside quotes', () => {
    expect(load('k,t\n1,x\r\n2,"p\r\nq"\r3,z').t).to.deep.equal(['x', 'p\r\nq', 'z']);
  });

  it('tells missing from empty text, and keeps the blank lines of one column', () => {
    expect(load('t\n\n""\nNULL\n\n').t).to.deep.equal([null, '', 'NULL', null]);
  });

  it('keeps a row of empty cells when it is the only way to write one, or when asked', () => {
    expect(load('a,b\n,\nx,y', [{ name: 'a' }, { name: 'b' }]).a).to.deep.equal([null, 'x']);
    expect(load('town,kg\n,""', schema)).to.deep.equal({ town: [null], kg: [null] });
    expect(load('town,kg\n,', schema, { nullValues: [''] })).to.deep.equal({ town: [null], kg: [null] });
  });

  it('reads a first cell of millions of quotes', () => {
    expect(
      load(`a,b\n"${'""'.repeat(5e6)}",1`, [{ name: 'a' }], { fieldSeparator: ',' }).a[0],
    ).to.have.length(5e6);
  });

  it('names the line and field of an unclosed quote', () => {
    expectFailure(() => load('p,q\n5,6\n7,"8'), 'MALFORMED_INPUT', 'Line 3', 'field "q"', 'quote');
  });

  it('refuses text after a closing quote, except between tabs', () => {
    expectFailure(() => load('a,b\n"x"y,1'), 'MALFORMED_INPUT', 'Line 2');
    expect(load('a\tb\n"Weird" Al\t5"').a).to.deep.equal(['"Weird" Al']);
  });

  it('refuses rows longer than the header, and never takes that header for a title', () => {
    for (const text of ['a,b\n1,2,3\n4,5,6', 'a,b\nx,y,z\nu,v,w', 'name\nSmith, Jo\nDoe, Al']) {
      expectFailure(() => load(text), 'MALFORMED_INPUT', 'Line 2', 'skipRows');
    }
  });

  it('fills and reports short rows', async () => {
    expect(load('a,b\n1,2\n3\n4,5').b).to.deep.equal([2, null, 5]);
    expect((await diagnosticsOf('a,b\n1,2\n3\n4,5'))[0]).to.include({ kind: 'short-row', count: 1 });
  });

  it('points out a total row, and a header of numbers', async () => {
    expect(await kindsOf(`${CLEAN}Total,21.5`)).to.deep.equal(['total-row']);
    expect(await kindsOf('1,2\n3,4')).to.deep.equal(['header']);
  });

  it('skips the lines it is told to, and counts them in errors', () => {
    expect(load(`a,b\nc,d\n${CLEAN}`, undefined, { skipRows: 2 })).to.deep.equal(expected);
    expectFailure(() => load(`x\n${CLEAN}Rome,?`, schema, { skipRows: 1 }), 'INVALID_VALUE', 'Line 5');
  });

  it('asks for the separator when two fit equally', () => {
    expectFailure(() => load('a,b;c\nx,y;z'), 'AMBIGUOUS_INPUT', 'fieldSeparator');
    expect(load('note\na;b\nc;d')).to.deep.equal({ note: ['a;b', 'c;d'] });
    expect(load('1,5;2,25\n3,5;4,75', undefined, { firstRowHeader: false }).column_2).to.deep.equal([
      2.25, 4.75,
    ]);
  });
});

const column = (cells) => `v\n${cells.map((cell) => `"${cell}"`).join('\n')}`;

describe('numbers as people write them', () => {
  const spellings = [
    [
      ['1,234.5', '1,234', '12,34,567'],
      [1234.5, 1234, 1234567],
    ],
    [
      ['1.234,5', '1.234'],
      [1234.5, 1234],
    ],
    [
      ['1 234,5', '1\u202f000', '2\u00a0000'],
      [1234.5, 1000, 2000],
    ],
    [["1'234.5"], [1234.5]],
    [
      ['$1,200.50', '-$3', '$-4', '($5.00)', '$ (6)'],
      [1200.5, -3, -4, -5, -6],
    ],
    [
      ['3,50 €', '4 €'],
      [3.5, 4],
    ],
    [
      ['12%', '1.1 %', '-5%'],
      [0.12, 0.011, -0.05],
    ],
    [
      ['(12)', '7-', '−3', '+4', ' 5 ', '1E3', '.5', '１２．５'],
      [-12, -7, -3, 4, 5, 1000, 0.5, 12.5],
    ],
  ];
  for (const [cells, values] of spellings) {
    it(`reads ${cells.join(' ')}`, async () => {
      for (const fields of [[measure('v')], undefined]) {
        expect(load(column(cells), fields).v).to.deep.equal(values);
        expect(await kindsOf(column(cells), fields)).to.deep.equal(['number-format']);
      }
    });
  }

  it('refuses what only looks like one', () => {
    for (const cell of ['12abc', '1,23,4', '0x10', '1 2', '(5', '--5', '1$000', '$', '%', '1e', '1e999']) {
      expectFailure(() => load(column([cell]), [measure('v')]), 'INVALID_VALUE', cell);
    }
    expectFailure(() => load(column(['2.5', '1,5']), [measure('v')]), 'INVALID_VALUE', 'Line 3', 'decimal');
    expectFailure(() => load(column(['$5', '€5']), [measure('v')]), 'AMBIGUOUS_INPUT', 'currencies');
  });

  it('reads decimal commas between semicolons, and in a lone column', () => {
    expect(load('kg;eur\n1,5;2,25\n3,5;4,75')).to.deep.equal({ kg: [1.5, 3.5], eur: [2.25, 4.75] });
    expect(load('kg\n1,5\n2')).to.deep.equal({ kg: [1.5, 2] });
  });

  it('asks for decimal when nothing settles the mark', () => {
    for (const text of [
      column(['1,234', '5,678']),
      'v\n1,234\n5,678',
      'k;v\na;1,234',
      'k;v\na;1.234',
      'k,v\n"1,5",1.234',
    ]) {
      expectFailure(() => load(text), 'AMBIGUOUS_INPUT', 'decimal');
    }
    expect(load('v\n1,234', [measure('v')], { decimal: '.' }).v).to.deep.equal([1234]);
    expect(load('v\n1,234', [measure('v')], { decimal: ',' }).v).to.deep.equal([1.234]);
  });

  it('lets another column, or a far later row, settle it', () => {
    expect(load('a;v\n0,5;1.234').v).to.deep.equal([1234]);
    expect(load('a;v\n0.5;1.234').v).to.deep.equal([1.234]);
    expect(load(`a;v\n${'x;1.230\n'.repeat(70_000)}x;0,5`).v[0]).to.equal(1230);
  });

  it('reads yes and no', () => {
    expect(load('v\nYes\nno\n\nTRUE').v).to.deep.equal([true, false, null, true]);
    expect(load('v\n1\n0\nY', [{ name: 'v', subtype: 'boolean' }]).v).to.deep.equal([true, false, true]);
  });
});

describe('dates as people write them', () => {
  const day = Date.UTC(2024, 5, 25);
  const spellings = [
    ...[
      '25/06/2024',
      '6/25/2024',
      '6/25/24',
      '25.06.2024',
      '25-06-2024',
      '2024/6/25',
      '25 Jun 2024',
      '25-JUN-24',
      'June 25, 2024',
      'Tue, 25 Jun 2024',
    ].map((text) => [text, day]),
    ['6/25/2024 1:05 PM', Date.UTC(2024, 5, 25, 13, 5)],
    ['25.06.2024 13:05:09.5', Date.UTC(2024, 5, 25, 13, 5, 9, 500)],
    ['Tue, 25 Jun 2024 02:00:00 +0200', day],
    ['Jun 2024', Date.UTC(2024, 5)],
    ['03.04.2024', Date.UTC(2024, 3, 3)],
  ];
  for (const [text, ms] of spellings) {
    it(`reads ${text}`, async () => {
      for (const fields of [[time('v')], undefined]) {
        expect(load(column([text]), fields).v).to.deep.equal([ms]);
        expect(await kindsOf(column([text]), fields)).to.deep.equal(['date-format']);
      }
    });
  }

  it('names both readings until one value settles the order', () => {
    const text = 'v\n03/04/2024\n05/06/2024';
    for (const fields of [[time('v')], undefined]) {
      expectFailure(() => load(text, fields), 'AMBIGUOUS_INPUT', '%d/%m/%Y', '%m/%d/%Y');
      expect(load(`${text}\n25/06/2024`, fields).v[0]).to.equal(Date.UTC(2024, 3, 3));
      expect(load(`${text}\n06/25/2024`, fields).v[0]).to.equal(Date.UTC(2024, 2, 4));
    }
  });

  it('never reads one column in both orders', () => {
    expectFailure(() => load('v\n25/06/2024\n06/25/2024', [time('v')]), 'INVALID_VALUE', 'Line 3');
    expect(load('v\n25/06/2024\n06/25/2024').v).to.deep.equal(['25/06/2024', '06/25/2024']);
  });
});
