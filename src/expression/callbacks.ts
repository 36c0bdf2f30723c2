import { arrayReader, objectReader, type CellReader } from '../columns/cells.js';
import { buildColumn, numberColumn } from '../columns/column.js';
import type { Table } from '../columns/table.js';
import { fail } from '../errors.js';
import { intersect, maskPresent } from '../kernels/mask.js';
import { valueType, type FieldSchema } from '../schema/field.js';
import { operandReader } from '../schema/operand.js';
import { columnTerm, type Custom, type Term } from './term.js';

// The user's functions as terms, so that they move through the tree like any other expression.

type Row = Record<string, unknown>;

/** One object that shows whichever row `at.row` names. A column is gathered only if the callback reads it. */
function cursor(fields: readonly FieldSchema[], table: Table, offset: number, at: { row: number }): Row {
  // An object with a prototype of its own shares no shape with earlier cursors, so its getters can be inlined.
  const row = Object.create({}) as Row;
  fields.forEach((field, position) => {
    let read: CellReader | undefined;
    Object.defineProperty(row, field.name, {
      enumerable: true,
      get: () => (read ??= objectReader(table.column(offset + position), valueType(field)))(at.row),
    });
  });
  return row;
}

function truths(rowCount: number, at: { row: number }, holds: (row: number) => unknown): Float64Array {
  const values = new Float64Array(rowCount);
  for (let row = 0; row < rowCount; row++) {
    at.row = row;
    const result = holds(row);
    if (row === 0 && result instanceof Promise) {
      fail('INVALID_ARGUMENT', 'The predicate returned a promise. It must answer at once: remove async.');
    }
    values[row] = result ? 1 : 0;
  }
  return values;
}

/** A predicate of one row and its index. `args` gives the fields' cells, by default the columns in order. */
export function predicateTerm(
  predicate: (row: Row, index: number) => unknown,
  fields: readonly FieldSchema[],
  args: readonly Term[] = fields.map(columnTerm),
): Custom {
  return {
    kind: 'custom',
    type: 'boolean',
    args,
    run(table, positions) {
      const at = { row: 0 };
      const row = cursor(fields, table, 0, at);
      const index = positions?.();
      return numberColumn(truths(table.rowCount, at, (i) => predicate(row, index ? index[i] : i)));
    },
  };
}

/** A predicate of a left and a right row, over a table with the left columns and then the right ones. */
export function pairPredicateTerm(
  predicate: (left: Row, right: Row) => unknown,
  leftFields: readonly FieldSchema[],
  rightFields: readonly FieldSchema[],
): Custom {
  return {
    kind: 'custom',
    type: 'boolean',
    args: [...leftFields, ...rightFields].map(columnTerm),
    run(table) {
      const at = { row: 0 };
      const left = cursor(leftFields, table, 0, at);
      const right = cursor(rightFields, table, leftFields.length, at);
      return numberColumn(truths(table.rowCount, at, () => predicate(left, right)));
    },
  };
}

/** A function of some cells of a row, whose result is read as `field` reads a value. */
export function resolverTerm(
  resolver: (...cells: unknown[]) => unknown,
  args: readonly Term[],
  field: FieldSchema,
  callOnMissing: boolean,
): Custom {
  const type = valueType(field);
  return {
    kind: 'custom',
    type,
    zone: field.timeZone,
    args,
    run(table) {
      const columns = table.columns();
      const present =
        callOnMissing || args.length === 0 ? undefined : columns.map(maskPresent).reduce(intersect);
      const readers = columns.map((column, i) => arrayReader(column, args[i].type));
      const resolve = caller(resolver, readers);
      const read = operandReader(field);
      if (type !== 'number')
        return buildColumn(type, table.rowCount, (row) => (present?.[row] === 0 ? null : read(resolve(row))));
      const values = new Float64Array(table.rowCount);
      for (let row = 0; row < values.length; row++) {
        const result = present?.[row] === 0 ? NaN : resolve(row);
        values[row] = typeof result === 'number' ? result : ((read(result) ?? NaN) as number);
      }
      return numberColumn(values);
    },
  };
}

/** The short argument lists are spelled out, which spares an array for each row. */
function caller(resolver: (...cells: unknown[]) => unknown, readers: readonly CellReader[]): CellReader {
  const [a, b, c] = readers;
  if (readers.length === 1) return (row) => resolver(a(row));
  if (readers.length === 2) return (row) => resolver(a(row), b(row));
  if (readers.length === 3) return (row) => resolver(a(row), b(row), c(row));
  return (row) => resolver(...readers.map((read) => read(row)));
}
