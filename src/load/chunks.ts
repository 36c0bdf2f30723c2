import { fill } from '../columns/concat.js';
import { fail, show } from '../errors.js';
import { checkLimit, type Limits } from '../limits.js';
import { asBytes } from './source.js';

export type Chunks = AsyncIterableIterator<Uint8Array>;

/** `first`, then whatever `next` gives until it gives `undefined`. */
export async function* pull(first: unknown, next: () => Promise<unknown>): AsyncIterableIterator<unknown> {
  for (let item = first; item !== undefined; item = await next()) yield item;
}

/** Checks that each item is bytes, and tells `onRead` the total once each has been used. */
export async function* byteChunks(items: AsyncIterable<unknown>, onRead: (total: number) => void): Chunks {
  let total = 0;
  for await (const item of items) {
    const bytes =
      asBytes(item) ??
      fail('INVALID_ARGUMENT', `A stream must give bytes, not ${show(item)}. Open it with no encoding.`);
    yield bytes;
    onRead((total += bytes.length));
  }
}

/** Stops at the chunk that passes the limit on decompressed bytes. */
export async function* limited(chunks: AsyncIterable<Uint8Array>, limits: Limits): Chunks {
  let total = 0;
  for await (const chunk of chunks) {
    checkLimit(limits, 'decompressedBytes', (total += chunk.length), 'The compressed data');
    yield chunk;
  }
}

/** The first `count` bytes or all there are, and the chunks again from their start. */
export async function peek(chunks: Chunks, count: number): Promise<[head: Uint8Array, chunks: Chunks]> {
  const head = new Uint8Array(count);
  let length = 0;
  let rest: Uint8Array | undefined;
  while (length < count) {
    const { done, value } = await chunks.next();
    if (done) break;
    const part = value.subarray(0, count - length);
    head.set(part, length);
    length += part.length;
    rest = value.subarray(part.length);
  }
  async function* again(): Chunks {
    yield head.subarray(0, length);
    if (rest?.length) yield rest;
    yield* chunks;
  }
  return [head.subarray(0, length), again()];
}

/** Every byte, for formats that cannot be read as they arrive. */
export async function gather(chunks: Chunks): Promise<Uint8Array> {
  const parts: Uint8Array[] = [];
  // A source may fill the same buffer again.
  for await (const chunk of chunks) parts.push(new Uint8Array(chunk));
  return fill(new Uint8Array(parts.reduce((total, part) => total + part.length, 0)), parts);
}
