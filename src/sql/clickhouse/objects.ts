import type { ValueType } from '../../schema/field.js';
import type { Sql } from '../dialect.js';

// An array cannot be NULL in ClickHouse, nor be compared with one of another type. So an object travels as JSON.

const ITEMS: Record<ValueType, Sql> = {
  number: "replaceOne(replaceOne(toString(item), 'inf', '1e999'), 'nan', 'null')",
  time: 'toString(item)',
  boolean: "if(item, 'true', 'false')",
  text: String.raw`concat('"', replaceAll(replaceAll(item, '\\', '\\\\'), '"', '\\"'), '"')`,
  object: 'item',
};

/** An array of values that are not NULL, as JSON, but for control characters, which stay as they are. */
export const listAsJson = (array: Sql, type: ValueType): Sql =>
  `concat('[', arrayStringConcat(arrayMap(item -> ${ITEMS[type]}, ${array}), ','), ']')`;

export function parseObject(json: string): unknown {
  return JSON.parse(json.replace(/[^ -\uffff]/g, (control) => JSON.stringify(control).slice(1, -1)));
}
