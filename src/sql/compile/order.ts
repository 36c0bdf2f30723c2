import type { Stored } from '../../columns/column.js';
import type { ModelSchema } from '../../operators/engine/model-field.js';
import type { Ordering } from '../../operators/sort-keys.js';
import { valueType, type FieldSchema } from '../../schema/field.js';
import { valueReader } from '../../schema/operand.js';
import type { Sql } from '../dialect.js';
import { refuse } from '../failure.js';
import { typeOf, type Context } from './context.js';
import { isPresent, onlyIf } from './functions.js';
import { carried, type Cell, type Rows, type SortKey } from './rows.js';
import type { Select } from './select.js';

/** Nothing is left to a default, since a connection can change those. */
export function orderList(keys: readonly SortKey[]): Sql[] {
  const seen = new Set<Sql>();
  return keys
    .filter(({ name }) => !seen.has(name) && seen.add(name))
    .map(
      ({ name, descending, missingFirst }) =>
        `${name} ${descending ? 'DESC' : 'ASC'} NULLS ${missingFirst ? 'FIRST' : 'LAST'}`,
    );
}

/** The columns that order a field's values: by its `order`, by edge for bins, else by value. */
export function rankColumns(select: Select, { name, bin }: Cell, field: FieldSchema): Sql[] {
  const orElse = (rank: Sql, last: number): Sql =>
    select.column(
      onlyIf(select, isPresent(select, name), select.call('coalesce', rank, select.literal(last))),
      'number',
    );
  let natural = [bin?.code ?? name];
  if (field.subtype === 'binned' && !bin) natural = [orElse(select.call('bin_start', name), Infinity), name];
  const listed = (field.order ?? []).map(valueReader(field)) as (Stored | undefined)[];
  const branches = listed.flatMap((value, place) =>
    value === null || value === undefined
      ? []
      : [`(${name} = ${select.literal(value, valueType(field))})`, select.literal(place)],
  );
  if (branches.length === 0) return natural;
  return [
    orElse(select.apply('case', [...branches, select.literal(null)], { constants: [] }), listed.length),
    ...natural,
  ];
}

export function sortKeys(
  select: Select,
  rows: Rows,
  { by, nulls, collation }: Ordering,
  schema: ModelSchema,
): SortKey[] {
  const engine = select.context.dialect.name;
  if (collation !== undefined) refuse(engine, 'a sort with a collation');
  return by.flatMap(({ position, descending, compare }) => {
    if (compare)
      refuse(engine, 'a sort by a callback', 'Sort by a calculated field, or call collect() first.');
    const names = rankColumns(select, rows.cells[position], schema.fields[position]);
    return names.map((name) => ({ name, descending, missingFirst: nulls === 'first' }));
  });
}

/** The order with its ties settled by value, so that a query that is written twice picks the same rows both times. */
export function settledOrder(rows: Rows): Sql[] {
  const ties = carried(rows).filter((name) => typeOf(name) !== 'object');
  return orderList([...rows.order, ...ties.map((name) => ({ name }))]);
}

/** The same rows with a column that numbers them in order. */
export function numbered(context: Context, rows: Rows): { sql: Sql; position: Sql } {
  const position = context.fresh('number');
  return { sql: context.dialect.numbered(rows.sql, settledOrder(rows).join(', '), position), position };
}

export function refuseUnsorted({ dialect }: Context, what: string): never {
  return refuse(dialect.name, `${what} on rows that are in no order`, 'Put a sort before it.');
}
