import { expect } from 'chai';
import { DataModel } from 'measurand';

const schema = [
  { name: 'City' },
  { name: 'day', subtype: 'temporal' },
  { name: 'open', subtype: 'boolean' },
  { name: 'sales', type: 'measure' },
];
const columns = [
  ['Oslo', null],
  [1000, null],
  [false, null],
  [2.5, null],
];
const make = () => new DataModel({ schema, data: columns });

describe('getData', () => {
  it('gives rows by default, with times as milliseconds and missing as null', () => {
    const result = make().getData();
    expect(result.data).to.deep.equal([
      ['Oslo', 1000, false, 2.5],
      [null, null, null, null],
    ]);
    expect(result).to.deep.include({ uids: [0, 1], order: 'row' });
  });

  it('gives columns under either spelling', () => {
    for (const order of ['column', 'columns']) {
      expect(make().getData({ order })).to.deep.include({ data: columns, order: 'column' });
    }
  });

  it('adds the ids that rows had before a selection', () => {
    const result = make().select('sales IS NULL').getData({ withUid: true });
    expect(result.data).to.deep.equal([[null, null, null, null, 1]]);
    expect(result.schema[4]).to.deep.equal({ name: 'uid', type: 'dimension', subtype: 'numeric' });
  });

  it('calls a formatter with the value, the row id and the field', () => {
    const formatter = { city: (value, id, field) => `${field.name} ${id} ${value}` };
    const { data } = make().limit(1, 1).getData({ formatter, order: 'column' });
    expect(data[0]).to.deep.equal(['City 1 null']);
  });

  it('refuses bad options', () => {
    const refusals = [
      [{ order: 'diagonal' }, 'INVALID_ARGUMENT'],
      [{ formatter: { town: String } }, 'UNKNOWN_FIELD'],
      [{ formatter: { City: '.1f' } }, 'INVALID_ARGUMENT'],
      [{ formatter: { City: String, city: String } }, 'DUPLICATE_FIELD'],
      [{ withUID: true }, 'UNKNOWN_OPTION'],
    ];
    for (const [options, code] of refusals) {
      expect(() => make().getData(options))
        .to.throw()
        .with.property('code', code);
    }
    const clash = new DataModel([{ uid: 'a' }], [{ name: 'uid' }]);
    expect(() => clash.getData({ withUid: true }))
      .to.throw(/withUid/)
      .with.property('code', 'DUPLICATE_FIELD');
  });
});

describe('toObjects and toColumns', () => {
  it('gives objects with Dates', () => {
    expect(make().toObjects()).to.deep.equal([
      { City: 'Oslo', day: new Date(1000), open: false, sales: 2.5 },
      { City: null, day: null, open: null, sales: null },
    ]);
  });

  it('gives typed arrays for numbers and times', () => {
    expect(make().toColumns()).to.deep.equal({
      City: ['Oslo', null],
      day: Float64Array.of(1000, NaN),
      open: [false, null],
      sales: Float64Array.of(2.5, NaN),
    });
  });

  it('gives copies', () => {
    const dm = make();
    dm.toColumns().sales[0] = 9;
    dm.toColumns().City[0] = 'Rome';
    dm.getData().schema[0].name = 'Town';
    expect(dm.toObjects()[0]).to.include({ City: 'Oslo', sales: 2.5 });
  });
});

describe('fields named after members of Object.prototype', () => {
  it('survive every writer', () => {
    const before = Object.getOwnPropertyNames(Object.prototype);
    const csv = '__proto__,constructor\n__proto__,toString\n';
    const names = ['__proto__', 'constructor'];
    const dm = new DataModel(
      csv,
      names.map((name) => ({ name })),
    ).groupBy(names);
    const entries = [
      ['__proto__', '__proto__'],
      ['constructor', 'toString'],
    ];

    expect(dm.toCSV()).to.equal(csv);
    expect(Object.entries(dm.toObjects()[0])).to.deep.equal(entries);
    expect(Object.entries(dm.toColumns())).to.deep.equal(entries.map(([name, cell]) => [name, [cell]]));
    const formatter = { ['__proto__']: (value) => value.length };
    expect(dm.getData({ formatter }).data).to.deep.equal([[9, 'toString']]);
    expect(DataModel.fromJSON(JSON.stringify(dm)).toCSV()).to.equal(csv);
    expect(dm.toString()).to.include('__proto__  toString');
    expect(dm.toHTML()).to.include('<td>__proto__</td><td>toString</td>');
    expect(dm.toMarkdown()).to.include('| \\_\\_proto\\_\\_ | toString');
    expect(Object.getOwnPropertyNames(Object.prototype)).to.deep.equal(before);
  });
});
