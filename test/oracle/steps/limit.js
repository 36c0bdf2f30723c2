import { columnsOf, numbered } from '../fields.js';

export function limit({ random, rowOrder }, { fields, relation, most }) {
  if (!rowOrder) return undefined;
  const [count, offset] = [random.pick([0, 1, 2, 3, 5, 8, 8, 1000]), random.pick([0, 0, 0, 1, 2, 5])];
  return {
    method: 'limit',
    args: offset === 0 ? [count] : [count, offset],
    most: Math.min(most, count),
    sql: `SELECT ${numbered(columnsOf(fields))} FROM (FROM ${relation} ORDER BY o LIMIT ${count} OFFSET ${offset})`,
  };
}
