import { DictionaryBatch } from 'apache-arrow/fb/dictionary-batch';
import { Message } from 'apache-arrow/fb/message';
import { MessageHeader } from 'apache-arrow/fb/message-header';
import { MetadataVersion } from 'apache-arrow/fb/metadata-version';
import { RecordBatch } from 'apache-arrow/fb/record-batch';
import { Schema } from 'apache-arrow/fb/schema';
import { fail } from '../../errors.js';
import type { Reading } from '../../formats/read/options.js';
import { damaged } from '../buffers.js';
import { BatchCollector } from '../collector.js';
import type { ArrowType } from '../shape.js';
import { readBody, type BodyContext } from './body.js';
import { CheckedBuffer, present, sizeOf } from './flatbuffer.js';
import { decodeSchema } from './schema.js';

export function decodeMessage(metadata: Uint8Array): Message {
  const message = Message.getRootAsMessage(new CheckedBuffer(metadata));
  if (message.version() < MetadataVersion.V4) {
    fail('UNSUPPORTED_VERSION', 'The Arrow data is damaged, or older than Arrow 0.8. Write it again.');
  }
  return message;
}

/** Follows the messages of one input: its schema, then dictionaries and record batches. */
export class MessageReader {
  readonly #reading: Reading;
  readonly #context: BodyContext;
  #dictionaryTypes: ReadonlyMap<number, ArrowType> = new Map();
  #collector: BatchCollector | undefined;

  constructor(reading: Reading) {
    this.#reading = reading;
    this.#context = { limits: reading.limits, dictionaries: new Map(), decompressedBytes: 0 };
  }

  get collector(): BatchCollector {
    return this.#collector ?? damaged('it does not start with a schema');
  }

  open(encoded: Schema): void {
    if (this.#collector) damaged('it has a second schema');
    const { schema, dictionaryTypes } = decodeSchema(encoded, this.#reading.limits);
    this.#dictionaryTypes = dictionaryTypes;
    this.#collector = new BatchCollector(schema, this.#reading);
  }

  add(message: Message, body: Uint8Array): void {
    const headerAs = <T>(Header: new () => T) => present(message.header(new Header()) as T | null);
    const kind = message.headerType();
    if (kind === MessageHeader.Schema) return this.open(headerAs(Schema));
    const { collector } = this;
    const unionsHaveBitmaps = message.version() < MetadataVersion.V5;
    const read = (header: RecordBatch, types: ArrowType[], wants: (position: number) => boolean) =>
      readBody({ header, body, unionsHaveBitmaps }, types, wants, this.#context);

    if (kind === MessageHeader.RecordBatch) {
      const header = headerAs(RecordBatch);
      const types = collector.schema.fields.map(({ type }) => type);
      collector.add(sizeOf(header.length()), () =>
        read(header, types, (position) => collector.wants(position)),
      );
    } else if (kind === MessageHeader.DictionaryBatch) {
      const batch = headerAs(DictionaryBatch);
      const id = Number(batch.id());
      const type = this.#dictionaryTypes.get(id) ?? damaged('it has a dictionary that no column uses');
      const { dictionaries } = this.#context;
      const before = batch.isDelta() ? (dictionaries.get(id) ?? []) : [];
      dictionaries.set(id, [...before, ...read(present(batch.data()), [type], () => true)]);
    } else damaged('it has a message that is no part of a table');
  }
}
