import * as arrow from 'apache-arrow';
import { expect } from 'chai';
import { readArrow, readArrowBatches, readArrowStream } from '../../src/arrow/read.ts';
import { mixedBytes } from './inputs.js';

/** Gives every chunk in the same memory, as a reader with its own buffer does. */
async function* chunksOf(bytes, size) {
  const reused = Buffer.alloc(size);
  for (let at = 0; at < bytes.length; at += size) {
    const piece = bytes.subarray(at, at + size);
    reused.set(piece);
    yield reused.subarray(0, piece.length);
  }
}

const codeOf = (promise) =>
  promise.then(
    () => 'no error',
    ({ code }) => code,
  );

describe('Arrow read asynchronously', () => {
  const bytes = mixedBytes('stream');

  for (const format of ['stream', 'file']) {
    it(`gives the same ${format} from chunks of any size`, async () => {
      for (const size of [1, 3, 8, 101, 65_536]) {
        expect(await readArrowStream(chunksOf(mixedBytes(format), size))).to.eql(readArrow(bytes));
      }
    });
  }

  it('reads the batches of an asynchronous RecordBatchReader', async () => {
    const reader = await arrow.RecordBatchReader.from(chunksOf(bytes, bytes.length));
    expect(await readArrowBatches(reader)).to.eql(readArrow(bytes));
  });

  it('refuses a stream that stops inside a batch', async () => {
    expect(await codeOf(readArrowStream(chunksOf(bytes.subarray(0, -9), 64)))).to.equal('MALFORMED_INPUT');
  });

  it('reports progress to the end', async () => {
    const reports = [];
    await readArrowStream(chunksOf(bytes, 64), undefined, { onProgress: (report) => reports.push(report) });
    expect(reports.at(-1)).to.eql({ rows: 5, fraction: 1 });
  });

  it('stops at the signal and closes its source, even one that has stalled', async () => {
    const controller = new AbortController();
    let isClosed = false;
    const next = () => new Promise(() => controller.abort());
    const stalled = { [Symbol.asyncIterator]: () => ({ next, return: () => (isClosed = true) }) };
    expect(await codeOf(readArrowStream(stalled, undefined, { signal: controller.signal }))).to.equal(
      'ABORTED',
    );
    expect(isClosed).to.equal(true);
  });
});
