import type { Frame } from './frame.js';
import type { RowId } from './row-id.js';
import type { Cell, FieldSchema } from './schema.js';
import { sortFrame, type SortKey } from './sort.js';
import { ID_SCHEMA } from './value.js';

export interface DataOptions {
  order?: 'row' | 'column';
  formatter?: Readonly<Record<string, (cell: Cell, id: RowId, schema: FieldSchema) => unknown>> | null;
  /** Adds the row ids as a last field. */
  withUid?: boolean;
  /** Includes the fields that were projected away. */
  getAllFields?: boolean;
  sort?: readonly SortKey[];
}

export interface DataResult {
  schema: FieldSchema[];
  data: unknown[][];
  uids: RowId[];
}

export function getData(
  source: Frame,
  { order, formatter, withUid, getAllFields, sort }: DataOptions,
): DataResult {
  const whole = getAllFields ? source.withVisible(source.all) : source;
  const frame = sort?.length ? sortFrame(whole, sort) : whole;
  const uids = frame.ids();
  const schema = frame.visible.map((slot) => ({ ...slot.schema }));
  const columns = frame.fields().map(({ schema: { name }, cells }, column): unknown[] => {
    const format = formatter && Object.hasOwn(formatter, name) ? formatter[name] : undefined;
    return format ? cells.map((cell, at) => format(cell, uids[at], schema[column])) : [...cells];
  });
  if (withUid) {
    schema.push({ ...ID_SCHEMA });
    columns.push([...uids]);
  }
  return {
    schema,
    data: order === 'column' ? columns : uids.map((_, at) => columns.map((cells) => cells[at])),
    uids,
  };
}
