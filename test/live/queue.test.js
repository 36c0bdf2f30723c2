import { execFileSync } from 'node:child_process';
import { expect } from 'chai';
import { expectFailure } from '../support/assertions.js';
import { filled, record, ROWS } from './stock.js';

describe('a DataSet with a queue', () => {
  it('applies nothing until flush, and then tells of the net change once', () => {
    const set = filled({ queue: true });
    const events = record(set);
    let rounds = 0;
    set.model.on('propagation', () => rounds++);
    expect(set.add([{ id: 4 }, { id: 5 }], 'a')).to.eql([4, 5]);
    expect(set.remove([4, 9])).to.eql([4]);
    set.update({ id: 1, qty: 6 }, 'a');
    set.update({ id: 1, qty: 8 }, 'b');
    expect([set.get(), events, rounds]).to.eql([ROWS, [], 0]);
    set.flush();
    set.flush();
    expect(rounds).to.equal(1);
    expect(events).to.eql([
      ['add', { items: [5], oldData: [] }, 'a'],
      ['update', { items: [1], oldData: [ROWS[0]] }, 'b'],
    ]);
  });

  it('checks each call against those that wait, and keeps them when it fails', () => {
    const set = filled({ queue: {} });
    set.add({ id: 4 });
    expectFailure(() => set.add({ id: 4 }), 'DUPLICATE_KEY');
    set.remove(1);
    set.add({ id: 1 });
    set.flush();
    expect(set.getIds()).to.eql([2, 3, 4, 1]);
  });

  it('flushes when more than max calls wait', () => {
    const set = filled({ queue: { max: 2 } });
    expect([4, 5, 6, 7].map((id) => set.add({ id }) && set.length)).to.eql([3, 3, 6, 6]);
  });

  it('flushes after the delay, although changes keep coming', async () => {
    const set = filled({ queue: { delay: 20 } });
    let id = 4;
    const stream = setInterval(() => set.add({ id: id++ }), 1);
    const { items } = await new Promise((resolve) => set.on('add', (_, details) => resolve(details)));
    clearInterval(stream);
    expect(items).to.eql(Array.from({ length: id - 4 }, (_, i) => 4 + i));
  });

  it('neither holds a process for its delay nor loses changes at exit', () => {
    const script = `
      import { DataSet } from 'measurand/live';
      const [a, b] = [0, 1].map(() => new DataSet([{ name: 'x' }], { queue: { delay: 3_600_000 } }));
      a.on('add', () => b.add(a.get()));
      b.on('add', () => console.log(JSON.stringify(b.get())));
      a.add({ x: 'kept' });`;
    const output = execFileSync(
      process.execPath,
      [...process.execArgv, '--input-type=module', '-e', script],
      {
        timeout: 50_000,
        encoding: 'utf8',
      },
    );
    expect(output).to.equal('[{"x":"kept"}]\n');
  });

  it('refuses bad options', () => {
    for (const queue of [5, { delay: -1 }, { delay: 2 ** 31 }, { delay: '1' }, { max: 0.5 }])
      expectFailure(() => filled({ queue }), 'INVALID_ARGUMENT');
    expectFailure(() => filled({ queue: { wait: 1 } }), 'UNKNOWN_OPTION');
  });
});
