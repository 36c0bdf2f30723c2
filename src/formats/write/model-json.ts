import { checkCount, checkStored, checkText, isArray } from '../../arguments.js';
import { toArray } from '../../columns/cells.js';
import { buildColumn, type Column } from '../../columns/column.js';
import type { Table } from '../../columns/table.js';
import { fail, show } from '../../errors.js';
import { checkLimit, DEFAULT_LIMITS, type Limits } from '../../limits.js';
import { readSchema } from '../../schema/definition.js';
import { isComputed, valueType, without, type FieldSchema, type ValueType } from '../../schema/field.js';
import { LAST_TIME } from '../../values/zone.js';
import type { Loaded } from '../loaded.js';
import { copyJSON } from '../../schema/json.js';

/** A model as plain JSON. `schemas/model.schema.json` describes it. */
export interface ModelJSON {
  version: 1;
  name?: string;
  schema: FieldSchema[];
  /**
   * A column for each field, or `null` for a field computed from its formula. Times are epoch milliseconds.
   * The numbers JSON lacks are `'Infinity'`, `'-Infinity'` and `'-0'`.
   */
  data: (unknown[] | null)[];
  /** Written only when there are rows but no column to count them by. */
  rowCount?: number;
}

const WHAT = 'The stored model';
const SPELLED: readonly unknown[] = ['Infinity', '-Infinity', '-0'];

const CELLS: Record<Exclude<ValueType, 'object'>, [wants: string, accepts: (cell: unknown) => boolean]> = {
  number: ['a number', (cell) => Number.isFinite(cell) || SPELLED.includes(cell)],
  time: ['epoch milliseconds', (cell) => typeof cell === 'number' && Math.abs(cell) <= LAST_TIME],
  text: ['text', (cell) => typeof cell === 'string'],
  boolean: ['true or false', (cell) => typeof cell === 'boolean'],
};

/** Shares nothing with the model. A `numberFormat` that is a function is left out. */
export function toModelJSON(
  fields: readonly FieldSchema[],
  table: Table,
  name?: string,
  limits: Limits = DEFAULT_LIMITS,
): ModelJSON {
  const schema = fields.map((field) => {
    const plain = typeof field.numberFormat === 'function' ? without(field, 'numberFormat') : field;
    return copyJSON(plain, limits, `The schema of ${show(field.name)}`, 'NOT_SERIALIZABLE', 0) as FieldSchema;
  });
  const data = fields.map((field, position) =>
    isComputed(field) ? null : writeColumn(field, table.column(position), limits),
  );
  const { rowCount } = table;
  return {
    version: 1,
    ...(name !== undefined && { name }),
    schema,
    data,
    ...(rowCount > 0 && !data.some(isArray) && { rowCount }),
  };
}

function writeColumn(field: FieldSchema, column: Column, limits: Limits): unknown[] {
  const type = valueType(field);
  const cells = toArray(column, type);
  if (type === 'number') return cells.map(spellNumber);
  if (type !== 'object') return cells;
  const what = `Field ${show(field.name)}`;
  return cells.map((cell) => copyJSON(cell, limits, what, 'NOT_SERIALIZABLE'));
}

function spellNumber(cell: unknown): unknown {
  if (cell === Infinity || cell === -Infinity) return String(cell);
  return Object.is(cell, -0) ? '-0' : cell;
}

/** Reads what `toModelJSON` wrote, as an object or as text. Nothing is coerced: a wrong cell throws. */
export function fromModelJSON(json: unknown, limits: Limits): { loaded: Loaded; name?: string } {
  const keys = ['name', 'schema', 'data', 'rowCount'];
  const stored = checkStored(typeof json === 'string' ? parse(json) : json, keys, WHAT);
  const fields = readSchema(stored.schema, limits).map(({ field }) => field);
  const { data } = stored;
  if (!isArray(data) || data.length !== fields.length) {
    refuse(`"data" must be an array of ${fields.length} columns, one for each field`);
  }
  const { rowCount: count = data.find(isArray)?.length ?? 0 } = stored;
  const rowCount = checkCount(count, 'rowCount');
  checkLimit(limits, 'rows', rowCount, WHAT);

  const columns = fields.map((field, position) => {
    const cells = data[position];
    const column = `the column of ${show(field.name)}`;
    if (isComputed(field)) {
      return cells === null ? undefined : refuse(`${column} must be null, as its formula computes it`);
    }
    if (!isArray(cells) || cells.length !== rowCount)
      refuse(`${column} must be an array of ${rowCount} cells`);
    return readColumn(field, cells, limits);
  });
  const loaded = { fields, columns, rowCount, diagnostics: [] };
  return stored.name === undefined ? { loaded } : { loaded, name: checkText(stored.name, 'The name') };
}

function readColumn(field: FieldSchema, cells: readonly unknown[], limits: Limits): Column {
  const type = valueType(field);
  const what = `Field ${show(field.name)}`;
  const refuseCell = (row: number, wants: string): never =>
    fail(
      'INVALID_VALUE',
      `Row ${row + 1}, field ${show(field.name)}: a stored model needs ${wants} here, not ` +
        `${show(cells[row])}. Mend the cell, or read other data with new DataModel(data, schema).`,
    );
  return buildColumn(type, cells.length, (row) => {
    const cell = cells[row];
    if (cell === null)
      return field.nullable === false ? refuseCell(row, 'a value (nullable is false)') : null;
    if (type === 'object') return copyJSON(cell, limits, what, 'INVALID_VALUE');
    const [wants, accepts] = CELLS[type];
    if (!accepts(cell)) refuseCell(row, wants);
    if (type !== 'text') return Number(cell);
    // One UTF-16 unit is at most three bytes, so only a long text needs measuring.
    if ((cell as string).length * 3 > limits.cellBytes) {
      checkLimit(limits, 'cellBytes', new TextEncoder().encode(cell as string).length, what);
    }
    return cell;
  });
}

function parse(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch (error) {
    return refuse(`it is not JSON (${(error as Error).message})`);
  }
}

function refuse(problem: string): never {
  return fail('MALFORMED_INPUT', `${WHAT} cannot be read: ${problem}. Pass what toJSON() gave, whole.`);
}
