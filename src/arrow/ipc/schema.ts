import { Date as DateInfo } from 'apache-arrow/fb/date';
import { Decimal } from 'apache-arrow/fb/decimal';
import { Duration } from 'apache-arrow/fb/duration';
import { Endianness } from 'apache-arrow/fb/endianness';
import type { Field } from 'apache-arrow/fb/field';
import { FixedSizeBinary } from 'apache-arrow/fb/fixed-size-binary';
import { FixedSizeList } from 'apache-arrow/fb/fixed-size-list';
import { FloatingPoint } from 'apache-arrow/fb/floating-point';
import { Int } from 'apache-arrow/fb/int';
import { Interval } from 'apache-arrow/fb/interval';
import type { Schema } from 'apache-arrow/fb/schema';
import { Time } from 'apache-arrow/fb/time';
import { Timestamp } from 'apache-arrow/fb/timestamp';
import { Union } from 'apache-arrow/fb/union';
import { fail, show } from '../../errors.js';
import { checkLimit, type Limits } from '../../limits.js';
import { damaged } from '../buffers.js';
import { TYPE, type ArrowField, type ArrowSchema, type ArrowType } from '../shape.js';
import { listOf, present, sizeOf } from './flatbuffer.js';

/** A schema, and the type of each dictionary that it mentions, by id. */
export interface Declared {
  readonly schema: ArrowSchema;
  readonly dictionaryTypes: ReadonlyMap<number, ArrowType>;
}

export function decodeSchema(encoded: Schema, limits: Limits): Declared {
  if (encoded.endianness() !== Endianness.Little) {
    fail('UNSUPPORTED_FORMAT', 'The Arrow data is big-endian. Write it again as little-endian.');
  }
  const dictionaryTypes = new Map<number, ArrowType>();
  const decodeField = (field: Field | null, depth: number): ArrowField => {
    checkLimit(limits, 'depth', depth, 'The Arrow schema');
    const own = present(field);
    const children = listOf(own.childrenLength(), (i) => decodeField(own.children(i), depth + 1));
    let type: ArrowType = { typeId: own.typeType(), children, ...detailsOf(own) };
    const encoding = own.dictionary();
    if (encoding) {
      const id = Number(encoding.id());
      const dictionary = dictionaryTypes.get(id) ?? type;
      dictionaryTypes.set(id, dictionary);
      const index = encoding.indexType();
      const indices = {
        typeId: TYPE.Int,
        bitWidth: index?.bitWidth() ?? 32,
        isSigned: index?.isSigned() ?? true,
      };
      type = { typeId: TYPE.Dictionary, id, dictionary, indices, isOrdered: encoding.isOrdered() };
    }
    return { name: own.name() ?? '', type, metadata: metadataOf(own) };
  };
  checkLimit(limits, 'fields', encoded.fieldsLength(), 'The Arrow data');
  const fields = listOf(encoded.fieldsLength(), (i) => decodeField(encoded.fields(i), 1));
  return { schema: { fields, metadata: metadataOf(encoded) }, dictionaryTypes };
}

function metadataOf(owner: Schema | Field): Map<string, string> {
  const entries = listOf(owner.customMetadataLength(), (i) => owner.customMetadata(i));
  return new Map(entries.map((entry) => [entry.key() ?? '', entry.value() ?? '']));
}

function detailsOf(field: Field): Partial<ArrowType> {
  const read = <T>(Info: new () => T) => present(field.type(new Info()) as T | null);
  const upTo = (last: number, choice: number) =>
    choice >= 0 && choice <= last
      ? choice
      : damaged(`the type of ${show(field.name())} has no form ${choice}`);
  const typeId: number = field.typeType();
  switch (typeId) {
    case TYPE.Int:
      return { bitWidth: read(Int).bitWidth(), isSigned: read(Int).isSigned() };
    case TYPE.Float:
      return { precision: upTo(2, read(FloatingPoint).precision()) };
    case TYPE.Decimal:
      return { scale: read(Decimal).scale(), bitWidth: read(Decimal).bitWidth() };
    case TYPE.Date:
      return { unit: upTo(1, read(DateInfo).unit()) };
    case TYPE.Time:
      return { unit: upTo(3, read(Time).unit()), bitWidth: read(Time).bitWidth() };
    case TYPE.Timestamp:
      return { unit: upTo(3, read(Timestamp).unit()), timezone: read(Timestamp).timezone() };
    case TYPE.Duration:
      return { unit: upTo(3, read(Duration).unit()) };
    case TYPE.Interval:
      return { unit: upTo(2, read(Interval).unit()) };
    case TYPE.FixedSizeBinary:
      return { byteWidth: sizeOf(read(FixedSizeBinary).byteWidth()) };
    case TYPE.FixedSizeList:
      return { listSize: sizeOf(read(FixedSizeList).listSize()) };
    case TYPE.Union: {
      const union = read(Union);
      return { mode: upTo(1, union.mode()), typeIds: listOf(union.typeIdsLength(), (i) => union.typeIds(i)) };
    }
    default:
      if (typeId >= TYPE.Null && typeId <= TYPE.LargeListView) return {};
      // With its layout unknown, not even the columns after it can be found.
      return fail(
        'UNSUPPORTED_FORMAT',
        `Column ${show(field.name())} has the Arrow type number ${typeId}, which this release does not know. Cast it before writing.`,
      );
  }
}
