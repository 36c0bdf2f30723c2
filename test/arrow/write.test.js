import * as flechette from '@uwdata/flechette';
import * as arrow from 'apache-arrow';
import { expect } from 'chai';
import fc from 'fast-check';
import { DataModel } from 'measurand';
import { fromArrow, toArrow, toArrowIPC } from 'measurand/arrow';
import { expectFailure } from '../support/assertions.js';
import { cellsOf, fixture } from './inputs.js';

const readBack = (bytes) => flechette.tableFromIPC(bytes, { useDate: true });
const column = (cells, field) => new DataModel({ x: cells }, [{ name: 'x', ...field }]);
const objects = (cells) => column(cells, { subtype: 'object' });
const typesOf = (table) => table.schema.fields.map(({ type }) => String(type));

describe('toArrow and toArrowIPC', () => {
  const schema = [
    { name: 'text' },
    { name: 'number', type: 'measure' },
    { name: 'flag', subtype: 'boolean' },
    { name: 'time', subtype: 'temporal' },
  ];

  it('write what flechette, apache-arrow and fromArrow read back equal', () => {
    const row = fc.record(
      {
        text: fc.option(fc.string({ unit: 'grapheme', maxLength: 4 })),
        number: fc.option(fc.double({ noNaN: true })),
        flag: fc.option(fc.boolean()),
        time: fc.option(fc.date({ noInvalidDate: true })),
      },
      { noNullPrototype: true },
    );
    const choices = [fc.constantFrom('stream', 'file'), fc.constantFrom('dictionary', 'utf8')];
    const property = fc.property(fc.array(row, { maxLength: 20 }), ...choices, (rows, format, text) => {
      const model = new DataModel(rows, schema);
      const bytes = toArrowIPC(model, { format, types: { text } });
      expect(readBack(bytes).toArray()).to.eql(rows);
      for (const input of [bytes, arrow.tableFromIPC(bytes), toArrow(model)]) {
        expect(fromArrow(input).toObjects()).to.eql(rows);
        expect(fromArrow(input).getSchema()).to.eql(model.getSchema());
      }
    });
    fc.assert(property, { seed: 4, numRuns: 150 });
  });

  it('write only the selected rows and their texts, in order', () => {
    const bytes = toArrowIPC(
      column(['b', 'hidden', 'a'])
        .select("x <> 'hidden'")
        .sort([['x']]),
    );
    expect(readBack(bytes).toArray()).to.eql([{ x: 'a' }, { x: 'b' }]);
    expect(Buffer.from(bytes).includes('hidden')).to.equal(false);
  });

  it('share no memory with the model', () => {
    const model = column([1], { type: 'measure' });
    toArrow(model).getChild('x').set(0, 2);
    expect(cellsOf(model)).to.eql([1]);
  });

  it('keep any field name', () => {
    const names = ['__proto__', 'constructor', ' a ', 'A', ''];
    const model = column(['toString']);
    const named = names.reduce((dm, name) => dm.calculateVariable({ name }, 'x'), model);
    expect(fromArrow(toArrowIPC(named)).getData()).to.eql(named.getData());
  });

  it('write the types asked for, and refuse a value that does not fit', () => {
    const numbers = (...cells) => column(cells, { type: 'measure' });
    const edges = {
      int8: [-128, 127],
      uint16: [0, 65_535],
      uint32: [0, 2 ** 32 - 1],
      int64: [-(2 ** 40) - 1, 2 ** 53 - 1],
      float32: [0.5, -2],
    };
    for (const [x, cells] of Object.entries(edges)) {
      const model = numbers(...cells, null);
      expect(typesOf(toArrow(model, { types: { x } }))[0].toLowerCase()).to.equal(x);
      expect([...readBack(toArrowIPC(model, { types: { x } })).getChild('x')]).to.eql([...cells, null]);
    }
    for (const [x, cell] of [
      ['int8', 128],
      ['uint64', -1],
      ['int32', 0.5],
      ['int64', Infinity],
      ['float32', 1e39],
    ]) {
      expectFailure(() => toArrow(numbers(0, cell), { types: { x } }), 'INVALID_VALUE', 'Row 2', x);
    }
  });

  it('write dates by the calendar of their zone, and refuse to drop a time of day', () => {
    const days = (...cells) => column(cells, { subtype: 'temporal', timeZone: 'America/Sao_Paulo' });
    const model = days('2017-10-14', '2017-10-15', null);
    const bytes = toArrowIPC(model, { types: { x: 'date32' } });
    expect([...readBack(bytes).getChild('x')]).to.eql([new Date('2017-10-14'), new Date('2017-10-15'), null]);
    expect(cellsOf(fromArrow(bytes))).to.eql(cellsOf(model));
    expectFailure(
      () => toArrow(days('2017-10-14T10:00'), { types: { x: 'date32' } }),
      'INVALID_VALUE',
      'time of day',
    );
  });

  it('write objects of one shape as lists and structs', () => {
    const cells = [
      { tags: ['a', null], at: new Date(5), ok: true, bytes: Uint8Array.of(1), grid: [[1], []] },
      null,
      { tags: [], at: null, ok: false, bytes: null, grid: null },
    ];
    const bytes = toArrowIPC(objects(cells));
    expect(cellsOf(fromArrow(bytes))).to.eql(cells);
    const [first, second] = readBack(bytes).getChild('x');
    expect([first.tags, first.at, first.ok, [...first.grid[0]], second]).to.eql([
      ['a', null],
      new Date(5),
      true,
      [1],
      null,
    ]);
    for (const others of [[[1, 2n ** 60n]], [null, null], [[], []], ['a', 'b']]) {
      expect(cellsOf(fromArrow(toArrowIPC(objects(others))))).to.eql(others);
    }
  });

  it('write objects of mixed shapes as JSON', () => {
    const cells = [{ a: 1 }, { b: [1, 'x'] }, 'text', null];
    const bytes = toArrowIPC(objects(cells));
    expect([...readBack(bytes).getChild('x')]).to.eql(['{"a":1}', '{"b":[1,"x"]}', '"text"', null]);
    expect(cellsOf(fromArrow(bytes))).to.eql(cells);
  });

  it('refuse what Arrow cannot keep, and bad arguments', () => {
    const loop = [];
    loop.push(loop);
    expectFailure(() => toArrow(objects([loop])), 'LIMIT_EXCEEDED');
    expectFailure(() => toArrow(objects([new Map()])), 'NOT_SERIALIZABLE', 'Map');
    expectFailure(() => toArrow(column(['\ud83d'])), 'NOT_SERIALIZABLE', 'surrogate');
    expectFailure(() => toArrow([]), 'INVALID_ARGUMENT');
    expectFailure(() => toArrow(column(['a']), { types: { x: 'int8' } }), 'INVALID_ARGUMENT', '"utf8"');
    expectFailure(() => toArrow(column(['a']), { types: { y: 'utf8' } }), 'UNKNOWN_FIELD');
    expectFailure(() => toArrow(column(['a']), { format: 'file' }), 'UNKNOWN_OPTION');
    expectFailure(() => toArrowIPC(column(['a']), { format: 'feather' }), 'INVALID_ARGUMENT');
  });
});

describe('the schema in Arrow metadata', () => {
  const saved = () => arrow.tableFromIPC(fixture('schema-v1.arrows'));

  it('opens from a file of version 1, and survives another trip', () => {
    const opened = fromArrow(fixture('schema-v1.arrows'));
    for (const model of [opened, fromArrow(toArrowIPC(opened, { format: 'file' }))]) {
      expect(model.getSchema()).to.eql([
        {
          name: 'size',
          type: 'dimension',
          subtype: 'categorical',
          order: ['S', 'L'],
          meta: { colour: 'red' },
        },
        { name: 'day', type: 'dimension', subtype: 'temporal', format: '%Y-%m-%d', timeZone: 'Asia/Tokyo' },
        { name: 'won', type: 'measure', subtype: 'continuous', unit: 'games', defAggFn: 'sum' },
        { name: 'tried', type: 'measure', subtype: 'continuous', defAggFn: 'max', numberFormat: '.1f' },
        { name: 'rate', type: 'measure', subtype: 'continuous', formula: 'sum(won) / sum(tried)' },
      ]);
      expect(cellsOf(model, 'day')).to.eql([new Date('2024-02-29T15:00Z'), null]);
      expect(cellsOf(model.groupBy([]), 'rate')).to.eql([11 / 102]);
    }
  });

  it('keeps bins in order, and an average from being averaged', () => {
    const binned = column([100, 5, 20], { type: 'measure', defAggFn: 'avg' }).bin('x', {
      buckets: [5, 20, 100, 200],
    });
    const grouped = binned.groupBy(['x_binned']);
    const model = fromArrow(toArrowIPC(grouped));
    expect(cellsOf(model.sort([['x_binned', 'desc']]))).to.eql([100, 20, 5]);
    expectFailure(() => model.groupBy([]), 'REDUCER_REQUIRED');
  });

  it("gives a formula's written values when another tool has dropped its inputs", () => {
    expect(fromArrow(saved().select(['rate', 'size'])).toObjects()).to.eql([
      { rate: 0.5, size: 'L' },
      { rate: 0.1, size: 'S' },
    ]);
  });

  it('gives way to a column whose type has changed, and says so', () => {
    const table = new arrow.Table({ size: arrow.makeVector(Int32Array.of(3)) });
    table.schema.metadata.set('measurand', saved().schema.metadata.get('measurand'));
    const model = fromArrow(table);
    expect(cellsOf(model, 'size')).to.eql([3]);
    expect(model.getDiagnostics().map(({ kind }) => kind)).to.eql(['type']);
  });

  it('is refused in a later version, unless a schema is given', () => {
    const table = saved();
    table.schema.metadata.set('measurand', '{"version":2}');
    expectFailure(() => fromArrow(table), 'UNSUPPORTED_VERSION');
    expect(cellsOf(fromArrow(table, [{ name: 'size' }]), 'size')).to.eql(['L', 'S']);
  });
});
