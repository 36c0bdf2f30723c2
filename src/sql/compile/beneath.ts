import { show } from '../../errors.js';
import type { ModelField } from '../../operators/engine/model-field.js';
import type { Sql } from '../dialect.js';
import { typeOf, type Context, type Question } from './context.js';
import { isPresent } from './functions.js';
import { reduction } from './reducers.js';
import { subquery, unionAll, type Beneath, type Groups, type Part } from './rows.js';
import { clause, Select, selectFrom } from './select.js';

function rowsOf(context: Context, query: Sql, { marker }: Part): Sql {
  const select = new Select(context, query);
  return marker ? select.where(isPresent(select, marker)) : query;
}

/** A query that gives some columns' values if two rows share them. */
export function findRepeat(
  context: Context,
  query: Sql,
  keys: readonly Sql[],
): Pick<Question, 'sql' | 'types'> {
  const times = context.fresh('number');
  const count = reduction(context, { name: 'count', args: [], over: '' });
  const counted = selectFrom([...keys, `${count} AS ${times}`], query, clause('GROUP BY', keys));
  return {
    sql: selectFrom([...keys, times], counted, `WHERE ${times} > 1`, context.dialect.limit(1, 0)),
    types: [...keys.map(typeOf), 'number'],
  };
}

/** What would show that a join has repeated a field's cells. A formula does not mind: it counts the rows again. */
export function doubtsOf(
  context: Context,
  query: Sql,
  { parts, doubts }: Beneath,
  field: ModelField,
): Question[] {
  if (field.formula !== undefined) return [];
  const obstacle =
    `How ${show(field.name)} rolls up depends on whether a join repeats its rows, which only collect() can ask. ` +
    'Give the join a validate option that rules it out.';
  const open = parts.filter((part) => part.groups && part.mayRepeat);
  return [
    ...doubts,
    ...open.map((part) => ({ ...findRepeat(context, rowsOf(context, query, part), part.columns), obstacle })),
  ];
}

/** The rows beneath the rows of `query`, each with the values that those have for some new keys. */
export function regroup(
  context: Context,
  query: Sql,
  parts: readonly Part[],
  keys: readonly Sql[],
  position?: Sql,
): Groups {
  const found = parts.map((part): Groups => {
    const sql = rowsOf(context, query, part);
    const { groups } = part;
    if (!groups) return { sql, keys, inputs: part.columns, position };
    const own = [...groups.keys, ...groups.inputs, ...(groups.position ? [groups.position] : [])];
    const left = subquery(context, groups.sql, own);
    const right = subquery(context, sql, [...part.columns, ...keys]);
    const width = groups.keys.length;
    const pairs = groups.keys.map((key, i) => [left.columns[i], right.columns[i], typeOf(key)] as const);
    return {
      sql: context.dialect.join({ type: 'inner', left, right, keys: pairs, nullsMatch: true }),
      keys: right.columns.slice(width),
      inputs: left.columns.slice(width, width + groups.inputs.length),
      position: groups.position && left.columns.at(-1),
    };
  });
  if (found.length === 1) return found[0];

  const isOrdered = found.every((each) => each.position);
  const columns = [...keys, ...found[0].inputs].map((name) => context.fresh(typeOf(name)));
  const place = context.fresh('number');
  const selects = found.map((each, i) => {
    const gives = new Map([...each.keys, ...each.inputs].map((name, at) => [columns[at], name]));
    // The rows of one part come before those of the next.
    if (isOrdered) gives.set(place, `(${each.position} + ${context.dialect.literal(i * 2 ** 40, 'number')})`);
    return { sql: each.sql, gives };
  });
  return {
    sql: unionAll(context, [...columns, place], selects),
    keys: columns.slice(0, keys.length),
    inputs: columns.slice(keys.length),
    position: isOrdered ? place : undefined,
  };
}
