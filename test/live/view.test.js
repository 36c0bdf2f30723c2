import { expect } from 'chai';
import { DataSet } from 'measurand/live';
import { expectFailure } from '../support/assertions.js';
import { filled, record, ROWS, SCHEMA } from './stock.js';

describe('a view of a DataSet', () => {
  it('raises events as rows enter, change and leave', () => {
    const set = filled();
    const view = set.view({ filter: { kind: 'nut' }, fields: ['qty'] });
    const events = record(view);
    set.update([{ id: 1, kind: 'pin' }, { id: 2, kind: 'nut' }, { id: 3, qty: 4 }, { id: 4 }], 'me');
    expect(events).to.eql([
      ['add', { items: [2], oldData: [] }, 'me'],
      ['update', { items: [3], oldData: [{ qty: 2 }] }, 'me'],
      ['remove', { items: [1], oldData: [{ qty: 5 }] }, 'me'],
    ]);
    expect([view.length, view.getIds(), view.get()]).to.eql([2, [2, 3], [{ qty: 7 }, { qty: 4 }]]);
    expect([view.get(1), view.get(2)]).to.eql([null, { qty: 7 }]);
  });

  it('is up to date before any listener is called', () => {
    const set = filled();
    let length;
    set.on('add', () => (length = inner.length));
    const inner = set.view({ filter: 'qty > 2' }).view({ filter: { kind: 'nut' } });
    set.add({ id: 4, kind: 'nut', qty: 3 });
    expect(length).to.equal(2);
  });

  it('tests its rows again on refresh, for its own views too', () => {
    let kind = 'nut';
    const view = filled().view({ filter: (row) => row.kind === kind });
    const events = record(view.view({ filter: 'qty > 2' }));
    kind = 'bolt';
    expect(view.getIds()).to.eql([1, 3]);
    view.refresh();
    view.refresh();
    expect(events).to.eql([
      ['add', { items: [2], oldData: [] }, null],
      ['remove', { items: [1], oldData: [ROWS[0]] }, null],
    ]);
  });

  it('moves to another source, or to none', () => {
    const [first, second] = [filled(), new DataSet(SCHEMA, { key: 'id' })];
    second.add({ id: 1, kind: 'nut', qty: 50 });
    const view = first.view({ filter: { kind: 'nut' } });
    const inner = view.view({ fields: ['qty'] });
    const events = record(inner);
    view.setDataSet(second);
    first.clear();
    expect(inner.get()).to.eql([{ qty: 50 }]);
    view.setDataSet(null);
    second.add({ id: 2, kind: 'nut' });
    expect([inner.length, inner.get(), inner.get(1)]).to.eql([0, [], null]);
    expect(events).to.eql([
      ['remove', { items: [1, 3], oldData: [{ qty: 5 }, { qty: 2 }] }, null],
      ['add', { items: [1], oldData: [] }, null],
      ['remove', { items: [1], oldData: [{ qty: 50 }] }, null],
    ]);
  });

  it('refuses a source that it, or a view of it, cannot follow', () => {
    const view = filled().view();
    const inner = view.view({ filter: 'qty > 2' });
    expectFailure(() => view.setDataSet(inner), 'INVALID_ARGUMENT', 'itself');
    expectFailure(() => view.setDataSet(ROWS), 'INVALID_ARGUMENT', 'an array');
    expectFailure(() => view.setDataSet(new DataSet([{ name: 'id' }])), 'UNKNOWN_FIELD', 'qty');
    expect(inner.getIds()).to.eql([1, 2]);
    expectFailure(() => view.view({ fields: ['id'] }).view({ filter: 'qty > 2' }), 'UNKNOWN_FIELD');
    expectFailure(() => view.view({ where: 'qty > 2' }), 'UNKNOWN_OPTION');
  });

  it('leaves out a row on which its filter throws, and throws after the events', () => {
    const set = filled();
    const view = set.view({ filter: (row) => row.kind.startsWith('n') });
    const events = record(set);
    expect(() => set.add([{ id: 4 }, { id: 5, kind: 'nail' }])).to.throw(TypeError);
    expect([view.getIds(), set.length, events.length]).to.eql([[1, 3, 5], 5, 1]);
  });
});
