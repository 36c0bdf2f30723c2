import { expect } from 'chai';
import { DataSet } from 'measurand/live';
import { filled } from './stock.js';

const columnsOf = (set) => set.model.node.table.columns();

describe('the storage of a DataSet', () => {
  it('shares the columns that a batch leaves alone', () => {
    const set = filled();
    const before = columnsOf(set);
    set.update({ id: 1, kind: 'nut', qty: 6 });
    expect(columnsOf(set).map((column, i) => column === before[i])).to.eql([true, true, false]);
    expect([...before[2].values]).to.eql([5, 7, 2]);
  });

  it('copies nothing for a new row, and never writes to a column or dictionary that it gave out', () => {
    const set = filled();
    const [, kind, qty] = columnsOf(set);
    set.add({ id: 4, kind: 'pin', qty: 1 });
    expect(columnsOf(set)[2].values.buffer).to.equal(qty.values.buffer);
    set.update({ id: 1, kind: 'cog', qty: 0 });
    expect([[...qty.values], [...kind.codes]]).to.eql([
      [5, 7, 2],
      [1, 2, 1],
    ]);
    expect(kind.dictionary.values).to.eql([null, 'nut', 'bolt']);
  });

  it('holds no more than twice a rolling window, dictionaries included', () => {
    const size = 3000;
    const set = new DataSet([{ name: 'id' }, { name: 'note' }], { key: 'id' });
    const ids = (first) => Array.from({ length: 500 }, (_, i) => `r${first + i}`);
    for (let first = 0; first < 20 * size; first += 500) {
      set.add(ids(first).map((id) => ({ id, note: `note of ${id}` })));
      set.remove(ids(first - size));
      for (const { codes, dictionary } of columnsOf(set)) {
        expect(dictionary.size).to.be.below(2 * size);
        expect(codes.buffer.byteLength / 4).to.be.below(3 * size);
      }
      expect(set.get(`r${first}`).note).to.equal(`note of r${first}`);
    }
    expect(set.length).to.equal(size);
  });

  it('sheds the texts that updates leave behind, and still makes the versions from before', () => {
    const set = filled();
    const versions = [];
    for (let i = 0; i < 3000; i++) versions.push(set.update({ id: 2, kind: `k${i}` }) && set.model);
    expect(columnsOf(set)[1].dictionary.size).to.be.below(1100);
    for (const i of [2999, 0, 1023, 1024, 1500])
      expect(versions[i].getField('kind').data()).to.eql(['nut', `k${i}`, 'nut']);
  });
});
