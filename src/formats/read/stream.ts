import type { Loaded } from '../loaded.js';
import type { Reading } from './options.js';
import { Pacer, type Task } from './task.js';

/** Takes an input piece by piece. */
export interface Sink<Piece> {
  push(piece: Piece): Task;
  finish(): Task<Loaded>;
}

/** Feeds a sink in slices that leave the event loop free. A failure or an abort closes the source. */
export async function drain<Piece>(
  pieces: AsyncIterable<Piece>,
  sink: Sink<Piece>,
  reading: Reading,
): Promise<Loaded> {
  const pacer = new Pacer(reading);
  const iterator = pieces[Symbol.asyncIterator]();
  try {
    for (;;) {
      const step = await pacer.wait(() => iterator.next());
      if (step.done) break;
      await pacer.run(sink.push(step.value));
    }
  } catch (error) {
    // Not awaited: a stalled source would never answer, and its own failure must not hide this one.
    Promise.resolve(iterator.return?.()).catch(() => undefined);
    throw error;
  }
  const loaded = await pacer.run(sink.finish());
  pacer.report(1);
  return loaded;
}
