import { columnsOf, namesOf } from '../fields.js';

const PATTERNS = [/^[a-m]/, /a/gi, /\W/, /^.$/u, /o/g];

export function project({ random }, input) {
  const pattern = random.chance(0.25) ? random.pick(PATTERNS) : undefined;
  const chosen = pattern
    ? input.fields.filter(({ name }) => name.search(pattern) >= 0)
    : random.some(input.fields, 1, input.fields.length);
  const rest = input.fields.filter((field) => !chosen.includes(field));
  const [options, fields, part] = random.pick([
    [[], chosen],
    [[], chosen],
    [[{ mode: 'inverse' }], rest],
    [[{ mode: 'all' }], chosen, 0],
    [[{ mode: 'all' }], rest, 1],
  ]);
  if (chosen.length === 0 || (rest.length === 0 && options.length > 0)) return undefined;
  return {
    method: 'project',
    args: [pattern ? [pattern] : namesOf(chosen), ...options],
    part,
    fields,
    sql: `SELECT ${columnsOf(fields)}, o FROM ${input.relation}`,
  };
}
