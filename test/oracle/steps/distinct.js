import { columnsOf, exactFields, namesOf, numbered } from '../fields.js';

export function distinct({ random, rowOrder }, { fields, relation }) {
  const whole = !rowOrder || random.chance(0.4);
  const keys = whole ? fields : random.some(exactFields(fields), 1, 2);
  if (keys.length === 0 || keys.some((key) => !key.exact)) return undefined;
  // Equal rows can stand for different rows beneath, and then it matters which of them is first.
  if (!rowOrder && fields.some((field) => field.memory)) return undefined;
  const firsts = `SELECT min(o) FROM ${relation} GROUP BY ${keys.map((key) => key.column)}`;
  return {
    method: 'distinct',
    args: whole ? [] : [namesOf(keys)],
    sql: `SELECT ${numbered(columnsOf(fields))} FROM ${relation} WHERE o IN (${firsts})`,
  };
}
