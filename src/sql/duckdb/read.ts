import { fieldOfType, valueType, type FieldSchema, type ValueType } from '../../schema/field.js';
import { fromWall, zoneName } from '../compile/calendar.js';
import { parseBoolean } from '../compile/casts.js';
import { wholeTime } from '../compile/times.js';
import type { SourceColumn, Sql, Writer } from '../dialect.js';
import { inexactInteger, unreadableValue } from '../failure.js';
import { quoteText } from './quoting.js';
import { isSharedFormat, millisecondsOf, parseTime } from './times.js';

// A column's type is not known when the query is written. DuckDB settles each test of `typeof` while it plans, and
// keeps only the branch that applies.

const WIDE_INTEGER = /^(?:U?(?:BIG|HUGE)INT|BIGNUM|DECIMAL\(\d+,0\))$/;
const NUMERIC = /^(?:U?(?:TINY|SMALL|BIG|HUGE)INT|U?INTEGER|FLOAT|DOUBLE|DECIMAL.*\))$/;
const CLOCKS = ['DATE', 'TIMESTAMP', 'TIMESTAMP_S', 'TIMESTAMP_MS', 'TIMESTAMP_NS'];

const hasType = (value: Sql, ...types: string[]): Sql =>
  `typeof(${value}) IN (${types.map(quoteText).join(', ')})`;

export function read(value: Sql, { field }: SourceColumn, writer: Writer): Sql {
  const type = valueType(field);
  const text = `CAST(${value} AS VARCHAR)`;
  if (type === 'object') return value;
  if (type === 'text') {
    const isFloat = hasType(value, 'DOUBLE', 'FLOAT');
    const printed = `CASE WHEN ${text} NOT LIKE '%nan' THEN regexp_replace(${text}, '\\.0$', '') END`;
    return `(CASE WHEN ${isFloat} THEN ${printed} ELSE ${text} END COLLATE "binary")`;
  }
  const unreadable = unreadableValue(field);
  if (type === 'number') {
    const number = writer.let(`TRY_CAST(${value} AS DOUBLE)`);
    const isNumeric = `regexp_matches(typeof(${value}), ${quoteText(NUMERIC.source)})`;
    const exact = writer.check(
      writer.call('present', number),
      `(regexp_matches(typeof(${value}), ${quoteText(WIDE_INTEGER.source)}) AND abs(${number}) > ${Number.MAX_SAFE_INTEGER})`,
      inexactInteger(field),
    );
    return writer.check(exact, `(NOT ${isNumeric} AND ${number} IS NULL AND ${text} <> '')`, unreadable);
  }
  const isNative =
    type === 'time' ? hasType(value, ...CLOCKS, 'TIMESTAMP WITH TIME ZONE') : hasType(value, 'BOOLEAN');
  const converted = writer.let(
    type === 'time'
      ? readTime(value, field, writer)
      : `CASE WHEN ${isNative} THEN CAST(${value} AS BOOLEAN) ELSE ${parseBoolean(writer, text)} <> 0 END`,
    type,
  );
  return writer.check(converted, `(NOT ${isNative} AND ${converted} IS NULL AND ${text} <> '')`, unreadable);
}

/** A time with no zone of its own is on the clock of the field's, as text is. */
function readTime(value: Sql, { format, timeZone }: FieldSchema, writer: Writer): Sql {
  const zone = zoneName(timeZone);
  const text = `CAST(${value} AS VARCHAR)`;
  const onClock = (time: Sql): Sql => fromWall(writer, millisecondsOf(writer.let(time)), zone);
  // A cast would round these.
  const nanoseconds = millisecondsOf(writer.let(`TRY_CAST(${value} AS TIMESTAMP_NS)`), 'ns');
  const instant = millisecondsOf(writer.let(`TRY_CAST(${value} AS TIMESTAMPTZ)`));
  const unformatted = format
    ? parseTime(writer, text, zone)
    : `CASE WHEN ${hasType(value, 'VARCHAR')} THEN ${parseTime(writer, text, zone)} ELSE ${wholeTime(writer, `TRY_CAST(${value} AS DOUBLE)`)} END`;
  const written =
    format && isSharedFormat(format) && !format.endsWith('Z')
      ? `coalesce(${onClock(`try_strptime(${text}, ${quoteText(format)})`)}, ${unformatted})`
      : unformatted;
  return (
    `CASE WHEN ${hasType(value, 'TIMESTAMP_NS')} THEN ${fromWall(writer, nanoseconds, zone)} ` +
    `WHEN ${hasType(value, ...CLOCKS)} THEN ${onClock(`TRY_CAST(${value} AS TIMESTAMP)`)} ` +
    `WHEN ${hasType(value, 'TIMESTAMP WITH TIME ZONE')} THEN ${instant} ELSE ${written} END`
  );
}

/** The field for a column of a type, as DESCRIBE names it. */
export function fieldOfColumn(name: string, type: string): FieldSchema {
  return fieldOfType(name, valueTypeOf(type));
}

function valueTypeOf(type: string): ValueType {
  if (/\]$|^(?:STRUCT|MAP|UNION)\(|^(?:BLOB|VARIANT)$/.test(type)) return 'object';
  if (NUMERIC.test(type)) return 'number';
  return type === 'BOOLEAN' ? 'boolean' : /^(?:DATE|TIMESTAMP)/.test(type) ? 'time' : 'text';
}
