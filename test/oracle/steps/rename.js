import { namesOf } from '../fields.js';
import { freshNames } from '../values.js';

export function rename({ random }, { fields, relation }) {
  const from = namesOf(random.some(fields, 1, 3));
  const swaps = from.length > 1 && random.chance(0.25);
  const to = swaps ? [...from.slice(1), from[0]] : freshNames(random, fields, from.length);
  if (to.length < from.length) return undefined;
  const renamed = new Map(from.map((name, i) => [name, to[i]]));
  return {
    method: 'rename',
    args: [Object.fromEntries(renamed)],
    fields: fields.map((field) => ({ ...field, name: renamed.get(field.name) ?? field.name })),
    sql: `SELECT * FROM ${relation}`,
  };
}
