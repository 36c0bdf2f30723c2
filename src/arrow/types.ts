import { show } from '../errors.js';
import type { ValueType } from '../schema/field.js';
import { TYPE, type ArrowType } from './shape.js';

export const TIME_UNITS = ['s', 'ms', 'us', 'ns'];

const NAMES = new Map<number, string>(Object.entries(TYPE).map(([name, id]) => [id, name]));
const UNREADABLE: readonly number[] = [TYPE.RunEndEncoded, TYPE.ListView, TYPE.LargeListView];
const TEXTS: readonly number[] = [TYPE.Utf8, TYPE.LargeUtf8, TYPE.Utf8View];
const NUMBERS: readonly number[] = [TYPE.Int, TYPE.Float, TYPE.Decimal, TYPE.Duration];

/** The type of the cells, whether or not they are kept in a dictionary. */
export const plainType = (type: ArrowType): ArrowType => type.dictionary ?? type;

export const isText = (type: ArrowType): boolean => TEXTS.includes(plainType(type).typeId);

export function typeName({ typeId, bitWidth, isSigned, precision = 0, unit = 0 }: ArrowType): string {
  if (typeId === TYPE.Int) return `${isSigned ? 'Int' : 'Uint'}${bitWidth}`;
  if (typeId === TYPE.Float) return `Float${16 << precision}`;
  if (typeId === TYPE.Date) return `Date${32 << unit}`;
  const name = NAMES.get(typeId) ?? `number ${typeId}`;
  const hasUnit = typeId === TYPE.Time || typeId === TYPE.Timestamp || typeId === TYPE.Duration;
  return hasUnit ? `${name}[${TIME_UNITS[unit]}]` : name;
}

/** The type of field that holds a type's cells when no schema says otherwise. */
export function naturalType(type: ArrowType): ValueType {
  const { typeId } = plainType(type);
  if (isText(type) || typeId === TYPE.Null || typeId === TYPE.Time) return 'text';
  if (NUMBERS.includes(typeId)) return 'number';
  if (typeId === TYPE.Date || typeId === TYPE.Timestamp) return 'time';
  return typeId === TYPE.Bool ? 'boolean' : 'object';
}

/** Names the part of a type that cannot be read, if there is one. */
export function unreadablePart(given: ArrowType): string | undefined {
  const type = plainType(given);
  if (UNREADABLE.includes(type.typeId) || !NAMES.has(type.typeId)) return typeName(type);
  // Polars writes 128-bit integers, which the format does not have.
  if (type.typeId === TYPE.Int && type.bitWidth === 128) return typeName(type);
  const seen = new Set<string>();
  for (const { name, type: inner } of type.children ?? []) {
    if (type.typeId === TYPE.Struct && seen.has(name)) return `Struct with two members named ${show(name)}`;
    seen.add(name);
    const part = unreadablePart(inner);
    if (part) return part;
  }
  return undefined;
}
