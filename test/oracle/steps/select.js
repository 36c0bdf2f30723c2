import { randomCondition } from '../conditions.js';
import { columnsOf, numbered } from '../fields.js';

const MODES = [
  { options: [] },
  { options: [] },
  { options: [{ mode: 'normal' }] },
  { options: [{ mode: 'inverse' }], inverse: true },
  { options: [{ mode: 'inverse' }], inverse: true },
  { options: [{ mode: 'all' }], part: 0 },
  { options: [{ mode: 'all' }], part: 1, inverse: true },
];

export function select(context, { fields, relation }) {
  const { condition, sql } = randomCondition(context, fields);
  const { options, part, inverse } = context.random.pick(MODES);
  const kept = `coalesce(${sql}, false)`;
  return {
    method: context.random.pick(['select', 'select', 'filter']),
    args: [condition, ...options],
    part,
    sql: `SELECT ${numbered(columnsOf(fields))} FROM ${relation} WHERE ${inverse ? `NOT ${kept}` : kept}`,
  };
}
