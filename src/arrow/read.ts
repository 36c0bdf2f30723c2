import { fail, show } from '../errors.js';
import type { Loaded } from '../formats/loaded.js';
import {
  ASYNC_LOAD_OPTIONS,
  startReading,
  type AsyncLoadOptions,
  type LoadOptions,
  type Reading,
} from '../formats/read/options.js';
import { Pacer, runNow, type Task } from '../formats/read/task.js';
import { BatchCollector } from './collector.js';
import { IPCReader } from './ipc/framing.js';
import { isBatch, isTable, TYPE, type ArrowField, type ArrowSchema } from './shape.js';
import { plainType, typeName } from './types.js';

/** Takes an input piece by piece. */
interface Sink<T> {
  push(piece: T): Task;
  finish(): Task<BatchCollector>;
}

/** Reads a table, a record batch, an iterable of batches, or the bytes of an IPC stream or file. */
export function readArrow(input: unknown, schema: unknown, options?: LoadOptions): Loaded {
  const reading = startReading(schema, options, ASYNC_LOAD_OPTIONS);
  const drain = <T>(sink: Sink<T>, pieces: Iterable<T>): Loaded => {
    for (const piece of pieces) runNow(sink.push(piece));
    return runNow(runNow(sink.finish()).finish());
  };
  if (ArrayBuffer.isView(input)) return drain(new IPCReader(reading), [input]);
  if (/ArrayBuffer]$/.test(Object.prototype.toString.call(input))) {
    return drain(new IPCReader(reading), [new Uint8Array(input as ArrayBuffer)]);
  }
  if (isTable(input)) return drain(batchSink(reading, input.schema), input.batches);
  if (isBatch(input)) return drain(batchSink(reading), [input]);
  const isObject = typeof input === 'object' && input !== null;
  const isAsync = isObject && 'isAsync' in input && typeof input.isAsync === 'function' && !!input.isAsync();
  if (isObject && Symbol.iterator in input && !isAsync)
    return drain(batchSink(reading), input as Iterable<unknown>);
  return notArrow(input);
}

/** Reads an IPC stream or file from chunks cut anywhere. `totalBytes` lets progress give a fraction. */
export async function readArrowStream(
  chunks: AsyncIterable<Uint8Array>,
  schema: unknown,
  options?: AsyncLoadOptions,
  totalBytes?: number,
): Promise<Loaded> {
  const reading = startReading(schema, options, ASYNC_LOAD_OPTIONS);
  const reader = new IPCReader(reading);
  let seen = 0;
  const push = (chunk: Uint8Array): Task => {
    if (!ArrayBuffer.isView(chunk)) {
      fail('INVALID_ARGUMENT', `A stream must give bytes, not ${show(chunk)}. Open it with no encoding.`);
    }
    if (totalBytes) reading.fraction = Math.min(1, (seen += chunk.byteLength) / totalBytes);
    // A source may fill the same memory again for its next chunk.
    return reader.push(new Uint8Array(chunk.buffer, chunk.byteOffset, chunk.byteLength).slice());
  };
  return drainPaced({ push, finish: () => reader.finish() }, chunks, reading);
}

/** Reads record batches as they come, from apache-arrow's `RecordBatchReader` for one. */
export async function readArrowBatches(
  batches: AsyncIterable<unknown>,
  schema: unknown,
  options?: AsyncLoadOptions,
): Promise<Loaded> {
  const reading = startReading(schema, options, ASYNC_LOAD_OPTIONS);
  return drainPaced(batchSink(reading), batches, reading);
}

async function drainPaced<T>(sink: Sink<T>, pieces: AsyncIterable<T>, reading: Reading): Promise<Loaded> {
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
  const collector = await pacer.run(sink.finish());
  const loaded = await pacer.run(collector.finish());
  pacer.report(1);
  return loaded;
}

function batchSink(reading: Reading, schema?: ArrowSchema): Sink<unknown> {
  let collector = schema && new BatchCollector(schema, reading);
  let count = 0;
  return {
    *push(batch) {
      if (!isBatch(batch)) return notArrow(batch);
      count++;
      collector ??= new BatchCollector(batch.schema, reading);
      if (outlineOf(batch.schema.fields) !== outlineOf(collector.schema.fields)) {
        fail(
          'SCHEMA_MISMATCH',
          `Record batch ${count} has other columns or types than the first. Read each kind of batch on its own, and concat the models.`,
        );
      }
      collector.add(batch.data.length, () => batch.data.children);
      yield;
    },
    *finish() {
      yield;
      // With no batch to show which columns there are, the data has whichever were asked for.
      const names = new Set(reading.wanted?.map(({ header }) => header));
      const fields = Array.from(names, (name) => ({ name, type: { typeId: TYPE.Null } }));
      return collector ?? new BatchCollector({ fields }, reading);
    },
  };
}

function outlineOf(fields: readonly ArrowField[]): string {
  const outlines = fields.map(({ name, type }) => {
    const plain = plainType(type);
    return `${JSON.stringify(name)} ${type.typeId} ${typeName(plain)} ${!plain.timezone} (${outlineOf(plain.children ?? [])})`;
  });
  return outlines.join();
}

function notArrow(found: unknown): never {
  return fail(
    'INVALID_ARGUMENT',
    `Arrow data is an apache-arrow table, its record batches, or IPC bytes, and this has ${show(found)}. ` +
      "Turn another library's table into IPC bytes. For a path, a URL or an asynchronous stream, use load from 'measurand/load'.",
  );
}
