import { exactFields, numbered, rollUpSql } from './fields.js';

/** Up to `most` fields to group by. */
export function randomKeys({ random }, { fields }, most = 2) {
  const candidates = exactFields(fields).filter(
    (field) => !field.formula && (!field.measure || random.chance(0.3)),
  );
  return random.some(candidates, random.chance(0.2) ? 0 : 1, most);
}

/**
 * The fields and SQL of a grouping. An output is `{ name, memory }` to aggregate the rows beneath a field,
 * or `{ name, sql, type, exact, reducer }` to aggregate the input's own rows.
 */
export function grouping(context, input, keys, outputs) {
  const inner = keys.map((key) => key.column);
  const outer = [...inner];
  const made = outputs.map(({ name, memory: old, formula, sql, type = 'number', exact, reducer }) => {
    const [column, members] = [context.column(), context.column()];
    const memory = old
      ? { ...old, members, perRow: false }
      : { source: input.relation, members, sql, exact, reducer };
    if (old) {
      inner.push(`flatten(list(${old.members})) AS ${members}`);
      outer.push(members, `${rollUpSql(old, `groups.${members}`)} AS ${column}`);
    } else {
      inner.push(`list(o) AS ${members}`, `${sql} AS ${column}`);
      outer.push(members, column);
    }
    const field = { name, column, type, exact: memory.exact };
    return type === 'number' ? { ...field, measure: true, formula, memory } : field;
  });
  const groupBy = keys.length > 0 ? `GROUP BY ${keys.map((key) => key.column)}` : '';
  const groups = `SELECT ${[...inner, 'min(o) AS first_row']} FROM ${input.relation} ${groupBy}`;
  return {
    fields: [
      ...keys.map(({ name, column, type, order }) => ({ name, column, type, order, exact: true })),
      ...made,
    ],
    most: keys.length > 0 ? input.most : 1,
    grouped: true,
    sql: `SELECT ${numbered(outer, 'first_row')} FROM (${groups}) AS groups`,
  };
}
