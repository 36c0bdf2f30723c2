import { dsvFormat } from 'd3-dsv';
import { fail, show } from '../errors.js';
import { fieldOf, shown, type Field, type Measure } from './fields.js';
import type { Frame, Slot } from './frame.js';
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

export function readData(
  source: Frame,
  { order, formatter, withUid, getAllFields, sort }: DataOptions,
): DataResult {
  const whole = getAllFields ? source.show(source.all) : source;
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

export function serialize(frame: Frame, format: string, separator = ','): unknown {
  const fields = frame.fields();
  const names = fields.map(({ schema }) => schema.name);
  const rows = frame.rows().map((_, at) => fields.map(({ schema, cells }) => shown(cells[at], schema)));
  if (format === 'FlatJSON')
    return rows.map((row) => Object.fromEntries(names.map((name, at) => [name, row[at]])));
  if (format === 'DSVArr') return [names, ...rows];
  if (format === 'DSVStr')
    return dsvFormat(separator).formatRows([names, ...rows.map((row) => row.map(String))]);
  return fail(
    'UNSUPPORTED_FORMAT',
    `Cannot serialize as ${show(format)}. Use "FlatJSON", "DSVArr" or "DSVStr".`,
  );
}

/** The fields of a model, as a list and by name. */
export interface Fieldspace {
  name: string;
  fields: Field[];
  fieldsObj(): Record<string, Field>;
  getMeasure(): Record<string, Measure>;
  getDimension(): Record<string, Field>;
}

export function fieldspace(frame: Frame, slots: readonly Slot[], name: string): Fieldspace {
  const fields = slots.map((slot) => fieldOf(slot.schema, () => frame.cells(slot)));
  const byName = (type?: string) =>
    Object.fromEntries(
      fields.filter((field) => !type || field.type() === type).map((field) => [field.name(), field]),
    );
  return {
    name,
    fields,
    fieldsObj: () => byName(),
    getMeasure: () => byName('measure') as Record<string, Measure>,
    getDimension: () => byName('dimension'),
  };
}
