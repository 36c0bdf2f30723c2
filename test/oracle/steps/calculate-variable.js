import { randomFormula } from '../aggregates.js';
import { randomExpression } from '../expressions.js';
import { columnsOf, definitionOf, namesOf } from '../fields.js';
import { randomField, withFormula } from '../tables.js';
import { freshNames } from '../values.js';

// The SQL is for rows with no missing input, unless the resolver asks for those too.
const RESOLVERS = [
  {
    from: ['number', 'number'],
    to: 'number',
    resolver: (a, b) => a * 2 - b,
    sql: (a, b) => `${a} * 2 - ${b}`,
  },
  { from: ['number'], to: 'boolean', resolver: (a) => a < 2, sql: (a) => `${a} < 2` },
  {
    from: ['text'],
    to: 'number',
    resolver: (a) => [...a].length,
    sql: (a) => `CAST(length(${a}) AS DOUBLE)`,
  },
  {
    from: ['text', 'boolean'],
    to: 'text',
    resolver: (a, b) => `${a}/${b}`,
    sql: (a, b) => `concat(${a}, '/', ${b})`,
  },
  { from: ['text'], to: 'text', resolver: (a) => (a === 'a' ? null : a), sql: (a) => `nullif(${a}, 'a')` },
  { from: ['time'], to: 'time', resolver: (ms) => ms + 3_600_000, sql: (a) => `${a} + INTERVAL 1 HOUR` },
  {
    from: ['text'],
    to: 'boolean',
    resolver: (a) => a === null,
    sql: (a) => `${a} IS NULL`,
    callOnMissing: true,
  },
  {
    from: ['number'],
    to: 'number',
    resolver: (a) => a ?? -1,
    sql: (a) => `coalesce(${a}, -1)`,
    callOnMissing: true,
  },
];

function byResolver({ random }, fields, type) {
  const { from, resolver, sql, callOnMissing } = random.pick(RESOLVERS.filter(({ to }) => to === type));
  const inputs = from.map((of) => random.pick(fields.filter((field) => field.type === of && field.exact)));
  if (inputs.includes(undefined)) return undefined;
  const columns = inputs.map((input) => input.column);
  const present = callOnMissing ? 'true' : columns.map((column) => `${column} IS NOT NULL`).join(' AND ');
  return {
    args: random.chance(0.5) ? [[...namesOf(inputs), resolver]] : [namesOf(inputs), resolver],
    options: callOnMissing ? { callOnMissing } : {},
    sql: `CASE WHEN ${present} THEN ${sql(...columns)} END`,
    exact: true,
  };
}

function byExpression(context, fields, type) {
  const { text, sql, exact } = randomExpression(context, fields, type);
  return { args: [text], options: {}, sql, exact };
}

export function calculateVariable(context, input) {
  const { random } = context;
  const [fresh] = freshNames(random, input.fields, 1);
  if (fresh === undefined) return undefined;

  const formula = !input.grouped && random.chance(0.15) && randomFormula(random, input.fields);
  if (formula) {
    const args = [{ name: fresh, type: 'measure', formula: formula.text }];
    return { method: 'calculateVariable', args, ...withFormula(context, input, fresh, formula) };
  }

  const replaces = random.chance(0.2) && !input.fields.some((field) => field.formula);
  const kind = randomField(random, replaces ? random.pick(input.fields).name : fresh);
  const { args, options, sql, exact } =
    (!context.declarative && random.chance(0.35) && byResolver(context, input.fields, kind.type)) ||
    byExpression(context, input.fields, kind.type);
  if (replaces) options.replaceVar = true;
  const field = { ...kind, column: context.column(), exact };
  return {
    method: 'calculateVariable',
    args: [definitionOf(field), ...args, ...(Object.keys(options).length > 0 ? [options] : [])],
    fields: replaces
      ? input.fields.map((old) => (old.name === field.name ? field : old))
      : [...input.fields, field],
    sql: `SELECT ${columnsOf(input.fields)}, o, ${sql} AS ${field.column} FROM ${input.relation}`,
  };
}
