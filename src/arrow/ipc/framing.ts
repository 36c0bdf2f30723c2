import { Footer } from 'apache-arrow/fb/footer';
import { fill } from '../../columns/concat.js';
import { fail } from '../../errors.js';
import type { Loaded } from '../../formats/loaded.js';
import { note, type Reading } from '../../formats/read/options.js';
import type { Task } from '../../formats/read/task.js';
import { checkLimit } from '../../limits.js';
import { bytesOf, damaged } from '../buffers.js';
import { CheckedBuffer, listOf, present, sizeOf } from './flatbuffer.js';
import { decodeMessage, MessageReader } from './messages.js';

const FILE_MAGIC = Array.from('ARROW1', (letter) => letter.charCodeAt(0));
const CONTINUATION = -1;

const startsWithMagic = (bytes: Uint8Array, count = FILE_MAGIC.length) =>
  FILE_MAGIC.slice(0, count).every((byte, i) => bytes[i] === byte);
const int32At = (bytes: Uint8Array, at: number) =>
  bytes[at] | (bytes[at + 1] << 8) | (bytes[at + 2] << 16) | (bytes[at + 3] << 24);

/**
 * Reads the IPC stream or file format from bytes cut anywhere. A stream is read message by message. A file waits
 * for its footer, the only place where some writers put its schema.
 */
export class IPCReader {
  readonly #reading: Reading;
  readonly #messages: MessageReader;
  readonly #parser = this.#parse();
  #pieces: Uint8Array[] = [];
  #held = 0;
  #wanted = this.#parser.next().value as number;
  #state: 'start' | 'file' | 'inside a message' | 'between messages' | 'ended' = 'start';

  constructor(reading: Reading) {
    this.#reading = reading;
    this.#messages = new MessageReader(reading);
  }

  *push(bytes: ArrayBufferView): Task {
    this.#pieces.push(bytesOf(bytes));
    this.#held += bytes.byteLength;
    if (this.#state === 'start' && this.#held >= 4) {
      this.#pieces = [this.#joined()];
      this.#state = startsWithMagic(this.#pieces[0], 4) ? 'file' : 'inside a message';
    }
    if (this.#state === 'file') {
      return checkLimit(this.#reading.limits, 'decompressedBytes', this.#held, 'The Arrow file');
    }
    while (this.#state !== 'ended' && this.#held >= this.#wanted) {
      this.#wanted = this.#parser.next(this.#take(this.#wanted)).value ?? 0;
      yield;
    }
    if (this.#state === 'ended' && this.#take(this.#held).some(Boolean)) {
      fail('MALFORMED_INPUT', 'More bytes follow the end of the Arrow stream. Read one stream at a time.');
    }
  }

  *finish(): Task<Loaded> {
    if (this.#state === 'file') yield* this.#readFile(this.#take(this.#held));
    else if (this.#state === 'between messages' && this.#held === 0) {
      // The format allows this, and DuckDB writes it, but it cannot be told from a download that broke off.
      note(
        this.#reading,
        'unsure-end',
        'The Arrow stream has no end marker, so a cut between batches cannot be told from its end. Check the row count.',
      );
    } else if (this.#state !== 'ended') {
      fail(
        'MALFORMED_INPUT',
        'The bytes are not Arrow, or are cut short. Check the source, and fetch it again.',
      );
    }
    return yield* this.#messages.collector.finish();
  }

  /** Yields how many bytes it needs next, and is resumed with them. */
  *#parse(): Generator<number, undefined, Uint8Array> {
    for (;;) {
      let size = int32At(yield 4, 0);
      this.#state = 'inside a message';
      // Before Arrow 0.15 the size came with no marker.
      if (size === CONTINUATION) size = int32At(yield 4, 0);
      if (size === 0) break;
      const message = decodeMessage(yield sizeOf(size));
      const bodySize = sizeOf(message.bodyLength());
      checkLimit(this.#reading.limits, 'decompressedBytes', bodySize, 'A batch of the Arrow data');
      this.#messages.add(message, yield bodySize);
      this.#state = 'between messages';
    }
    this.#state = 'ended';
  }

  #joined(): Uint8Array {
    return this.#pieces.length === 1
      ? this.#pieces[0]
      : fill<Uint8Array>(new Uint8Array(this.#held), this.#pieces);
  }

  /** Copies only when the bytes came in several pieces. */
  #take(count: number): Uint8Array {
    const taken: Uint8Array[] = [];
    for (let left = count; left > 0;) {
      const piece = this.#pieces[taken.length];
      if (piece.length > left) this.#pieces.splice(taken.length + 1, 0, piece.subarray(left));
      taken.push(piece.subarray(0, left));
      left -= piece.length;
    }
    this.#pieces = this.#pieces.slice(taken.length);
    this.#held -= count;
    return taken.length === 1 ? taken[0] : fill<Uint8Array>(new Uint8Array(count), taken);
  }

  *#readFile(bytes: Uint8Array): Task {
    const end = bytes.length - FILE_MAGIC.length - 4;
    if (end < 8 || !startsWithMagic(bytes) || !startsWithMagic(bytes.subarray(end + 4))) {
      fail('MALFORMED_INPUT', 'The Arrow file has no footer, so it is cut short. Write or fetch it again.');
    }
    const cut = (start: number, size: number) =>
      start >= 0 && start + size <= end
        ? bytes.subarray(start, start + size)
        : damaged('it points outside itself');
    const footerSize = sizeOf(int32At(bytes, end));
    const footer = Footer.getRootAsFooter(new CheckedBuffer(cut(end - footerSize, footerSize)));
    this.#messages.open(present(footer.schema()));
    const blocks = [
      ...listOf(footer.dictionariesLength(), (i) => footer.dictionaries(i)),
      ...listOf(footer.recordBatchesLength(), (i) => footer.recordBatches(i)),
    ];
    let unread = end;
    for (const block of blocks) {
      const [start, headSize] = [sizeOf(block.offset()), sizeOf(block.metaDataLength())];
      const head = cut(start, headSize);
      const message = decodeMessage(head.subarray(int32At(head, 0) === CONTINUATION ? 8 : 4));
      const body = cut(start + headSize, sizeOf(message.bodyLength()));
      if ((unread -= headSize + body.length) < 0) damaged('its batches overlap');
      this.#messages.add(message, body);
      yield;
    }
  }
}
