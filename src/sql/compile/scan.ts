import { show } from '../../errors.js';
import type { Node } from '../../operators/engine/node.js';
import { valueType, type FieldSchema } from '../../schema/field.js';
import type { Sql } from '../dialect.js';
import { tableOf } from '../source.js';
import type { Context } from './context.js';
import { onEachRow, type Cell, type Rows } from './rows.js';
import { namesIn, Select } from './select.js';
import { Terms } from './terms.js';

/** For the rows of a table: their query again, with only the columns that some names need. */
const narrowers = new WeakMap<Rows, (used: Set<Sql>) => Sql>();

/** Reads a table's columns into the form that their fields have. */
export function scan(context: Context, node: Node): Rows {
  const { dialect } = context;
  const { table, columns } = tableOf(node)!;
  const { fields } = node.schema;
  const taken = new Set(columns.map((name) => name.toLowerCase()));
  const aliases = new Map<Sql, Sql>();
  const select = new Select(context, '');
  const names = fields.map((field, position) => {
    if (field.memory) return '';
    let stored = context.fresh('stored');
    // In some engines an alias hides the table's own column of that name.
    while (taken.has(stored)) stored = context.fresh('stored');
    aliases.set(stored, `${dialect.column(columns[position])} AS ${stored}`);
    const value = dialect.read(stored, { table, name: columns[position], field }, select);
    return required(select, select.column(value, valueType(field)), field);
  });
  const cells = fields.map(({ memory }, position): Cell => {
    if (!memory) return { name: names[position] };
    const inputs = memory.reads!.map((read) => names[read]);
    return { name: new Terms(select, inputs).column(memory.term), beneath: onEachRow(inputs) };
  });
  const write = (used?: Set<Sql>): Sql => {
    if (used) select.addInputs(used);
    const list = [...aliases].filter(([name]) => used?.has(name) ?? true).map(([, alias]) => alias);
    return select.over(`SELECT ${list.join(', ') || '1 AS one'} FROM ${dialect.table(table)}`, used);
  };
  const rows = { sql: write(), cells, order: [] };
  narrowers.set(rows, write);
  return rows;
}

/** A whole query without the columns of a table that nothing in it reads, which may be most of a wide one. */
export function withoutUnread(query: Sql, table: Rows): Sql {
  const around = query.split(table.sql);
  return around.join(narrowers.get(table)!(new Set(around.flatMap(namesIn))));
}

/** Enforces `nullable: false`. */
export function required(select: Select, name: Sql, field: FieldSchema): Sql {
  if (field.nullable !== false) return name;
  const problem = `Field ${show(field.name)} has nullable: false, and a value is missing. Fill it, or remove nullable.`;
  return select.column(select.check(name, select.call('is null', name), problem), valueType(field));
}
