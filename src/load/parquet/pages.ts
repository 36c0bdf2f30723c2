import { parquetHeader } from 'hyparquet/src/column.js';
import { readDataPage } from 'hyparquet/src/datapage.js';
import { getMaxDefinitionLevel, getMaxRepetitionLevel } from 'hyparquet/src/schema.js';
import type { ColumnDecoder, Encoding, SchemaTree } from 'hyparquet/src/types.js';
import type { Decompress } from './codecs.js';
import { ensure, isWithin } from './damage.js';
import { readRuns } from './runs.js';

/** The pages that one leaf of the schema has in one row group. */
export interface Chunk {
  /** From the root of the schema to the leaf. */
  readonly path: SchemaTree[];
  readonly bytes: Uint8Array;
  /** How many entries the pages hold, the missing ones included. */
  readonly count: number;
  readonly decompress: Decompress;
}

/** A page of entries. Only those that are present have a value. */
export interface Page {
  readonly count: number;
  /** `undefined` where the schema leaves no choice. */
  readonly definitions: Int32Array | undefined;
  readonly repetitions: Int32Array | undefined;
  /** The values, or the dictionary if there are `indices`. */
  readonly values: ArrayLike<unknown>;
  readonly indices: Int32Array | undefined;
}

const viewOf = (bytes: Uint8Array) => new DataView(bytes.buffer, bytes.byteOffset, bytes.length);

/** Decodes a chunk page by page. `convert` sees each dictionary once, and the values of other pages. */
export function* readPages(
  chunk: Chunk,
  convert: (values: ArrayLike<unknown>) => ArrayLike<unknown>,
): Generator<Page> {
  const { path, bytes } = chunk;
  const [mostRepeated, mostDefined] = [getMaxRepetitionLevel(path), getMaxDefinitionLevel(path)];
  const reader = { view: viewOf(bytes), offset: 0 };
  let dictionary: ArrayLike<unknown> | undefined;
  const inflate = (input: Uint8Array, length: number) => {
    const output = length === 0 ? new Uint8Array() : chunk.decompress(input, length);
    ensure(output.length === length, 'a page has the wrong size');
    return output;
  };

  for (let left = chunk.count; left > 0;) {
    const header = parquetHeader(reader);
    const size = header.uncompressed_page_size;
    ensure(
      isWithin(header.compressed_page_size, bytes.length - reader.offset) && isWithin(size, 2 ** 31),
      'a page ends early',
    );
    let body = bytes.subarray(reader.offset, (reader.offset += header.compressed_page_size));
    if (header.type === 'INDEX_PAGE') continue;
    if (header.type === 'DICTIONARY_PAGE') {
      dictionary = convert(
        readValues(path, inflate(body, size), 'PLAIN', header.dictionary_page_header!.num_values),
      );
      continue;
    }

    const second = header.data_page_header_v2;
    const { num_values: count, encoding } = second ?? header.data_page_header!;
    ensure(isWithin(count, left), 'a page has too many values');
    left -= count;
    // The first version of a page compresses its levels, and puts their length before them.
    const takeLevels = (most: number, length?: number) => {
      if (length === undefined && most === 0) return undefined;
      const start = length === undefined ? 4 : 0;
      const end = start + (length ?? viewOf(body).getUint32(0, true));
      ensure(isWithin(end, body.length), 'a page ends early');
      const levels = most > 0 ? readRuns(body.subarray(start, end), 32 - Math.clz32(most), count) : undefined;
      body = body.subarray(end);
      return levels;
    };
    if (!second) body = inflate(body, size);
    const repetitions = takeLevels(mostRepeated, second?.repetition_levels_byte_length);
    const definitions = takeLevels(mostDefined, second?.definition_levels_byte_length);
    if (second && second.is_compressed !== false)
      body = inflate(
        body,
        size - second.repetition_levels_byte_length - second.definition_levels_byte_length,
      );
    if (repetitions) countLargest(repetitions, mostRepeated);
    const present = definitions ? countLargest(definitions, mostDefined) : count;

    if (present > 0 && encoding.endsWith('_DICTIONARY')) {
      ensure(dictionary && body.length > 0, 'a dictionary is missing');
      const indices = readRuns(body.subarray(1), body[0], present);
      countLargest(indices, dictionary.length - 1);
      yield { count, definitions, repetitions, values: dictionary, indices };
    } else {
      const values = convert(readValues(path, body, encoding, present));
      yield { count, definitions, repetitions, values, indices: undefined };
    }
  }
}

/** How many of `values` are `most`. None may be greater, or negative. */
function countLargest(values: Int32Array, most: number): number {
  let count = 0;
  for (let i = 0; i < values.length; i++) {
    if (values[i] === most) count++;
    else if (values[i] > most || values[i] < 0) ensure(false, 'a level or an index is out of range');
  }
  return count;
}

function readValues(
  path: SchemaTree[],
  bytes: Uint8Array,
  encoding: Encoding,
  count: number,
): ArrayLike<unknown> {
  if (count === 0) return [];
  const { element } = path.at(-1)!;
  if (encoding === 'RLE') return readRuns(bytes.subarray(4), 1, count);
  const bits =
    {
      BOOLEAN: 1,
      INT64: 64,
      DOUBLE: 64,
      INT96: 96,
      FIXED_LEN_BYTE_ARRAY: 8 * Math.max(1, element.type_length ?? 1),
    }[element.type as string] ?? 32;
  const isFixed = encoding === 'PLAIN' || encoding === 'BYTE_STREAM_SPLIT';
  ensure(!isFixed || isWithin(count, (bytes.length * 8) / bits), 'a page ends early');
  // hyparquet reads from the underlying buffer, so it is given one that ends where the page does.
  const own =
    bytes.byteLength === bytes.buffer.byteLength || element.type !== 'BYTE_ARRAY'
      ? bytes
      : new Uint8Array(bytes);
  // A path of the root alone has no levels, which are already read.
  const decoder = { type: element.type, element, schemaPath: path.slice(0, 1) } as ColumnDecoder;
  const header = {
    num_values: count,
    encoding,
    definition_level_encoding: 'RLE',
    repetition_level_encoding: 'RLE',
  } as const;
  return readDataPage(own, header, decoder).dataPage;
}
