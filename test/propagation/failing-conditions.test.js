import { expect } from 'chai';
import { DataSet } from 'measurand/live';
import { expectFailure } from '../support/assertions.js';
import { text, valuesOf } from '../support/models.js';

const ABOVE_TWO = 'CAST(raw AS DOUBLE) > 2';

describe('a condition that can fail on the data', () => {
  let set, root;
  const selected = () => valuesOf(root.snapshot(), 'id');
  const spoil = () => set.add({ id: 'z', raw: 'unknown' });
  beforeEach(() => {
    set = new DataSet([text('id'), text('raw')], { key: 'id' });
    set.add([
      { id: 'a', raw: '5' },
      { id: 'b', raw: '1' },
    ]);
    root = set.model;
  });

  for (const options of [
    {},
    { mode: 'add' },
    { mode: 'toggle' },
    { transient: true },
    { crossfilter: true },
  ]) {
    it(`throws at the call and changes nothing, with ${JSON.stringify(options)}`, () => {
      const byRaw = root.groupBy(['raw']);
      spoil();
      byRaw.propagate({ raw: '1' });
      const [before, state] = [root.snapshot(), root.getSelections()];
      let heard = 0;
      root.on('propagation', () => heard++);
      expectFailure(() => byRaw.propagate(ABOVE_TWO, null, options), 'INVALID_VALUE', 'unknown');
      expect(heard).to.equal(0);
      expect(root.snapshot()).to.equal(before);
      expect(root.getSelections()).to.deep.equal(state);
    });
  }

  it('changes nothing when a predicate throws on rows that came after its model', () => {
    spoil();
    expect(() => root.propagate((row) => BigInt(row.raw) > 2n)).to.throw(/unknown/);
    expect(selected()).to.deep.equal(['a', 'b', 'z']);
  });

  it("leaves out the rows that it cannot read, where the emitter's filter or its own guard does", () => {
    spoil();
    root.select("id <> 'z'").propagate(ABOVE_TWO);
    expect(selected()).to.deep.equal(['a']);
    root.clearSelections().propagate(`CASE WHEN id <> 'z' THEN ${ABOVE_TWO} END`);
    expect(selected()).to.deep.equal(['a']);
  });

  it('leaves out such rows that arrive later, and can still be saved, widened and toggled out', () => {
    root.propagate(ABOVE_TWO);
    spoil();
    root.restoreSelections(JSON.stringify(root.getSelections()));
    expect(selected()).to.deep.equal(['a']);
    root.propagate({ id: 'b' }, null, { mode: 'add' });
    expect(selected()).to.deep.equal(['a', 'b']);
    root.propagate(ABOVE_TWO, null, { mode: 'toggle' });
    expect(selected()).to.deep.equal(['b']);
  });
});
