import { Binary, Field, Float64, Int64, makeData, Null, Struct, type Data } from 'apache-arrow';
import { isArray, isPlainObject } from '../../arguments.js';
import { show } from '../../errors.js';
import { copyJSON } from '../../schema/json.js';
import { checkLimit, type Limits } from '../../limits.js';
import { isDate } from '../../schema/operand.js';
import { EXTENSION_METADATA, EXTENSION_NAME, JSON_EXTENSION } from '../shape.js';
import { boolData, bytesData, itemsIn, listData, presenceIn, textData, type Written } from './data.js';
import { timestampData } from './scalars.js';

/** Cells as JSON text, marked with Arrow's extension type for it. */
export function jsonColumn(cells: readonly unknown[], name: string, limits: Limits): Written {
  const what = `Field ${show(name)}`;
  const texts = cells.map((cell) =>
    cell === null ? null : JSON.stringify(copyJSON(cell, limits, what, 'NOT_SERIALIZABLE')),
  );
  const metadata = new Map([
    [EXTENSION_NAME, JSON_EXTENSION],
    [EXTENSION_METADATA, ''],
  ]);
  return { data: textData(texts, name), metadata };
}

const fitsInt64 = (cell: unknown) =>
  typeof cell === 'bigint' ? BigInt.asIntN(64, cell) === cell : Number.isSafeInteger(cell);

/** Cells as lists, structs and plain types. Gives `undefined` when no one Arrow type holds them all as they are. */
export function nestedData(
  cells: readonly unknown[],
  name: string,
  limits: Limits,
  depth = 1,
): Data | undefined {
  // A value that contains itself also stops here.
  checkLimit(limits, 'depth', depth, `Field ${show(name)}`);
  const present = presenceIn(cells);
  const all = (accepts: (cell: unknown) => boolean) => cells.every((cell) => cell === null || accepts(cell));
  const inner = (values: readonly unknown[]) => nestedData(values, name, limits, depth + 1);

  if (present.nullCount === cells.length) return makeData({ type: new Null(), length: cells.length });
  if (all((cell) => typeof cell === 'number')) {
    return makeData({ type: new Float64(), ...present, data: Float64Array.from(cells, Number) });
  }
  if (all(fitsInt64)) {
    const data = BigInt64Array.from(cells, (cell) => BigInt((cell ?? 0) as number));
    return makeData({ type: new Int64(), ...present, data });
  }
  if (all((cell) => typeof cell === 'string')) return textData(cells as (string | null)[], name);
  if (all((cell) => typeof cell === 'boolean')) return boolData(present, (row) => cells[row] === true);
  if (all(isDate)) return timestampData(Float64Array.from(cells, (cell) => Number(cell ?? NaN)));
  if (all((cell) => cell instanceof Uint8Array)) {
    return bytesData(new Binary(), present, (row) => cells[row] as Uint8Array | null, name);
  }
  if (all(isArray)) {
    const lists = cells as (unknown[] | null)[];
    const child = inner(itemsIn(lists));
    return child && listData(lists, new Field('item', child.type, true), child, name);
  }
  if (!all(isPlainObject)) return undefined;

  const records = cells as (Record<string, unknown> | null)[];
  const keys = Object.keys(records.find(Boolean) ?? {});
  const hasKeys = (record: object) =>
    Object.keys(record).length === keys.length && keys.every((key) => Object.hasOwn(record, key));
  if (keys.length === 0 || !records.every((record) => !record || hasKeys(record))) return undefined;
  const children: Data[] = [];
  for (const key of keys) {
    const child = inner(records.map((record) => record?.[key] ?? null));
    if (!child) return undefined;
    children.push(child);
  }
  const type = new Struct(keys.map((key, i) => new Field(key, children[i].type, true)));
  return makeData({ type, ...present, children });
}
