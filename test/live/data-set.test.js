import { expect } from 'chai';
import { DataModel } from 'measurand';
import { DataSet } from 'measurand/live';
import { expectFailure } from '../support/assertions.js';
import { filled, record, ROWS, SCHEMA } from './stock.js';

describe('DataSet', () => {
  it('adds rows in order and returns their keys', () => {
    const set = new DataSet(SCHEMA, { key: 'id' });
    expect(set.add(ROWS)).to.eql([1, 2, 3]);
    expect(set.add({ id: 0 })).to.eql([0]);
    expect(set.length).to.equal(4);
    expect(set.get()).to.eql([...ROWS, { id: 0, kind: null, qty: null }]);
    expect(set.model).to.be.instanceOf(DataModel);
    expect(set.model.toObjects()).to.eql(set.get());
  });

  it('merges an update in place, and adds a row whose key is new', () => {
    const set = filled();
    const keys = set.update([
      { id: 9, qty: 1 },
      { id: 1, kind: null, qty: undefined },
      { id: 9, kind: 'pin' },
    ]);
    expect(keys).to.eql([9, 1]);
    expect(set.get()).to.eql([
      { id: 1, kind: null, qty: 5 },
      ROWS[1],
      ROWS[2],
      { id: 9, kind: 'pin', qty: 1 },
    ]);
  });

  it('removes by key or by row, and ignores unknown keys', () => {
    const set = filled();
    expect(set.remove([7, 'none', null, { id: 3, qty: 'unread' }, '1', 1])).to.eql([3, 1]);
    expect(set.getIds()).to.eql([2]);
    expect(set.clear()).to.eql([2]);
    expect(set.model.rowCount).to.equal(0);
  });

  it('replaces every row, in the order given, and keeps the ids of keys that stay', () => {
    const set = filled();
    const events = record(set);
    expect(set.replace([{ id: 4 }, { id: 3, qty: 1 }, ROWS[0]], 'me')).to.eql([4, 3, 1, 2]);
    expect(set.get(3)).to.eql({ id: 3, kind: null, qty: 1 });
    expect(set.getIds()).to.eql([4, 3, 1]);
    expect(set.model.getData().uids).to.eql([3, 2, 0]);
    expect(events).to.eql([
      ['add', { items: [4], oldData: [] }, 'me'],
      ['update', { items: [3, 1], oldData: [ROWS[2], ROWS[0]] }, 'me'],
      ['remove', { items: [2], oldData: [ROWS[1]] }, 'me'],
    ]);
  });

  it('generates keys that are never used again, and are the uids of the model', () => {
    const set = new DataSet([{ name: 'word' }]);
    expect(set.add([{ word: 'a' }, { word: 'b' }])).to.eql([0, 1]);
    set.clear();
    expect(set.add([{ word: 'c' }, { word: 'd' }])).to.eql([2, 3]);
    set.remove(2);
    expect(set.get(3)).to.eql({ word: 'd' });
    expect(set.model.getData().uids).to.eql([3]);
    expectFailure(() => set.update({ word: 'e' }), 'INVALID_ARGUMENT', 'key');
  });

  it('gets by key, keys, filter, order and fields', () => {
    const set = filled();
    expect(set.get('2')).to.eql(ROWS[1]);
    expect(set.get(8)).to.equal(null);
    expect(set.get(1, { filter: 'qty > 5' })).to.equal(null);
    expect(set.get([3, 8, 1], { fields: ['id'] })).to.eql([{ id: 3 }, { id: 1 }]);
    expect(set.get({ filter: { kind: 'nut' }, order: 'qty', fields: ['id'] })).to.eql([{ id: 3 }, { id: 1 }]);
    expect(set.getIds({ order: [['qty', 'desc']] })).to.eql([2, 1, 3]);
    expect(set.getIds({ filter: (row) => row.id > 1, order: (a, b) => a.qty - b.qty })).to.eql([3, 2]);
    set.get(1).qty = 99;
    expect(set.get(1)).to.eql(ROWS[0]);
  });

  it('reads values as loading does', () => {
    const schema = [
      { name: 'Code', as: 'code' },
      { name: 'year', subtype: 'temporal', format: '%Y' },
      { name: 'share', type: 'measure' },
      { name: 'double', formula: 'sum(share) * 2' },
      { name: 'ok', subtype: 'boolean' },
      { name: '__proto__', subtype: 'object' },
    ];
    const set = new DataSet(schema, { key: 'code' });
    expect(
      set.add({ Code: 8, ' YEAR': 1970, share: '25%', ok: 'true', ['__proto__']: [1], extra: 1 }),
    ).to.eql(['8']);
    const row = { code: '8', year: new Date(0), share: 0.25, double: 0.5, ok: true, ['__proto__']: [1] };
    expect(set.get(8)).to.eql(row);
    set.update({ ...set.get(8), share: 'NA' });
    expect(set.get()).to.eql([{ ...row, share: null, double: null }]);
  });

  it('takes a time as a key', () => {
    const set = new DataSet([{ name: 't', subtype: 'temporal' }], { key: 't' });
    expect(set.add({ t: '1970-01-02' })).to.eql([86_400_000]);
    expect(set.get(new Date(86_400_000))).to.eql({ t: new Date(86_400_000) });
    expect(set.remove('1970-01-02T00:00Z')).to.eql([86_400_000]);
  });

  it("counts the cells that onInvalid: 'null' makes missing", () => {
    const set = filled({ onInvalid: 'null' });
    set.update({ id: 1, qty: 'many' });
    expect(set.get(1).qty).to.equal(null);
    expect(set.model.getDiagnostics()[0]).to.include({ kind: 'invalid', field: 'qty', count: 1 });
    expect(set.model.limit(1).getDiagnostics()).to.eql(set.model.getDiagnostics());
  });

  it('asks for a field that is not nullable only in a new row', () => {
    const set = new DataSet([SCHEMA[0], { name: 'kind', nullable: false }, SCHEMA[2]], { key: 'id' });
    set.add(ROWS);
    set.update({ id: 1, qty: 0 });
    expectFailure(() => set.update({ id: 1, kind: null }), 'INVALID_VALUE', 'kind');
    expectFailure(() => set.update({ id: 4, qty: 0 }), 'INVALID_VALUE', 'kind');
    expectFailure(() => set.replace({ id: 1, qty: 0 }), 'INVALID_VALUE', 'kind');
  });

  describe('changes nothing and raises no event when a batch has', () => {
    const good = { id: 4, qty: 1 };
    const cases = {
      'a key that exists': [(set) => set.add([good, { id: 1 }]), 'DUPLICATE_KEY', 'already exists'],
      'a key twice': [(set) => set.add([good, good]), 'DUPLICATE_KEY', 'Rows 1 and 2'],
      'a key twice in replace': [(set) => set.replace([good, good]), 'DUPLICATE_KEY', 'Rows 1 and 2'],
      'a row with no key': [(set) => set.update([good, { qty: 2 }]), 'INVALID_VALUE', 'Row 2 has no key'],
      'an unreadable cell': [
        (set) =>
          set.update([
            { id: 1, qty: 0 },
            { id: 2, qty: '12abc' },
          ]),
        'INVALID_VALUE',
        'Row 2',
      ],
      'a row that is no object': [(set) => set.replace([good, null]), 'INVALID_ARGUMENT', 'Row 2'],
      'a model in place of rows': [(set) => set.add(set.model), 'INVALID_ARGUMENT', 'toObjects'],
      'a key that is a list': [(set) => set.remove([1, [2]]), 'INVALID_ARGUMENT', 'A key'],
      'too many rows': [(set) => set.add([good, { id: 5 }]), 'LIMIT_EXCEEDED', 'limits.rows'],
    };
    for (const [name, [change, code, words]] of Object.entries(cases)) {
      it(name, () => {
        const set = filled({ limits: { rows: 4 } });
        const { model } = set;
        const heard = [record(set), record(set.view())];
        model.on('propagation', () => heard.push('propagation'));
        expectFailure(() => change(set), code, words);
        expect(heard).to.eql([[], []]);
        expect(set.model).to.equal(model);
        expect(set.get()).to.eql(ROWS);
        expect(set.add(good)).to.eql([4]);
      });
    }
  });

  it('refuses bad arguments', () => {
    expectFailure(() => new DataSet(), 'INVALID_SCHEMA');
    expectFailure(() => new DataSet(SCHEMA, { keys: 'id' }), 'UNKNOWN_OPTION');
    expectFailure(() => new DataSet(SCHEMA, { key: 'code' }), 'UNKNOWN_FIELD');
    expectFailure(() => new DataSet([{ name: 'o', subtype: 'object' }], { key: 'o' }), 'TYPE_MISMATCH');
    expectFailure(() => filled().get({ id: 1 }), 'UNKNOWN_OPTION');
    expectFailure(() => filled().on('change', () => {}), 'INVALID_ARGUMENT');
  });
});

describe('the events of a DataSet', () => {
  it('give keys, old rows and the sender, until off', () => {
    const set = filled();
    const heard = [];
    const listener = (...args) => heard.push(args);
    set.on('update', listener).update([{ id: 2, qty: 0 }, { id: 4 }]);
    set.off('update', listener).update({ id: 2, qty: 1 });
    set.on('remove', listener).remove([9], 'nobody');
    set.remove(1, 0);
    expect(heard).to.eql([
      ['update', { items: [2], oldData: [ROWS[1]] }, null],
      ['remove', { items: [1], oldData: [ROWS[0]] }, 0],
    ]);
  });

  it('come in the order of the changes when a listener makes one', () => {
    const set = filled();
    const total = set.model.groupBy([]);
    const totals = [];
    set.on('add', (_, { items }) => {
      totals.push(total.snapshot().getRow(0).qty);
      set.remove(items);
      totals.push(total.snapshot().getRow(0).qty);
    });
    const events = record(set);
    set.add({ id: 4, qty: 100 });
    expect(events.map(([name]) => name)).to.eql(['add', 'remove']);
    expect(totals).to.eql([114, 14]);
  });

  it('reach every listener although one throws', () => {
    const set = filled();
    set.on('add', () => expect.fail('first'));
    const events = record(set);
    let rowCount;
    set.model.on('propagation', (model) => (rowCount = model.rowCount));
    expect(() => set.add({ id: 4 })).to.throw('first');
    expect([events.length, rowCount]).to.eql([1, 4]);
  });

  it('stop an endless loop, but not a long answer', () => {
    const set = filled();
    set.on('add', () => {
      for (let qty = 0; qty < 1500; qty++) set.update({ id: 1, qty });
    });
    set.add({ id: 4 });
    expect(set.get(1).qty).to.equal(1499);
    set.on('update', () => set.update({ id: 2, qty: set.get(2).qty + 1 }));
    expectFailure(() => set.update({ id: 2 }), 'PROPAGATION_LOOP', 'senderId');
  });
});

describe('the model of a DataSet', () => {
  it('is the same object until a row changes', () => {
    const set = filled();
    const { model } = set;
    set.add([]);
    set.remove(9);
    set.update(ROWS);
    expect(set.model).to.equal(model);
    set.update({ id: 1, qty: 6 });
    expect(set.model).not.to.equal(model);
    expect(model.snapshot().toObjects()).to.eql(set.get());
  });

  it('keeps assigned values with their rows', () => {
    const set = filled();
    const noted = set.model.assign({ name: 'note' }, ['one', 'two', 'three']);
    set.remove(1);
    set.update([{ id: 3, qty: 0 }, { id: 1 }]);
    expect(noted.snapshot().getField('note').data()).to.eql(['two', 'three', null]);
  });

  it('shares its selections with every other version', () => {
    const set = filled();
    const early = set.model.groupBy([]);
    set.add({ id: 4, kind: 'nut', qty: 10 });
    set.model.propagate({ kind: 'nut' }, null, { sourceId: 's' });
    expect(early.snapshot().getRow(0).qty).to.equal(17);
    set.add({ id: 5, kind: 'pin', qty: 1 });
    set.model.propagate({ kind: 'pin' }, null, { sourceId: 's', mode: 'add' });
    expect(early.snapshot().getRow(0).qty).to.equal(18);
  });
});
