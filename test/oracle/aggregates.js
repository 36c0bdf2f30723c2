import { randomExpression } from './expressions.js';
import { quoteName } from './values.js';

const native = (name) => (x, only) => `${name}(${x}) ${only()}`;
const present = (name) => (x, only) => `${name}(${x} ORDER BY o) ${only(`${x} IS NOT NULL`)}`;
/** Binds the group's values to `xs`, for a reducer that DuckDB lacks or defines otherwise. */
const ofList = (body) => (x, only) => `list_transform([${present('list')(x, only)}], lambda xs: ${body})[1]`;
const timesSeen = (x) => `len(list_filter(xs, lambda other: other = ${x}))`;

const ANY = ['number', 'text', 'time', 'boolean'];

/**
 * The reducers of one argument. `exact` keeps an exact input exact; `needsExact` compares values or blows
 * up their errors; `ordered` depends on row order; `keepsType` returns one of its inputs.
 */
export const REDUCERS = {
  sum: { sql: native('sum'), exact: true },
  avg: { sql: native('avg') },
  min: { sql: native('min'), exact: true, keepsType: true, types: ['number', 'text', 'time'] },
  max: { sql: native('max'), exact: true, keepsType: true, types: ['number', 'text', 'time'] },
  count: { sql: native('count'), exact: true, types: ANY },
  count_distinct: {
    sql: (x, only) => `count(DISTINCT ${x}) ${only()}`,
    exact: true,
    needsExact: true,
    types: ANY,
  },
  first: { sql: present('first'), exact: true, keepsType: true, ordered: true, types: ANY },
  last: { sql: present('last'), exact: true, keepsType: true, ordered: true, types: ANY },
  std: { sql: native('stddev_pop') },
  stddev_samp: { sql: native('stddev_samp') },
  var_pop: { sql: native('var_pop'), needsExact: true },
  var_samp: { sql: native('var_samp'), needsExact: true },
  median: { sql: native('median'), exact: true },
  mad: { sql: ofList('list_avg(list_transform(xs, lambda x: abs(x - list_avg(xs))))') },
  product: { sql: native('product'), needsExact: true, mostRows: 14 },
  mode: {
    sql: ofList(
      `list_filter(xs, lambda x: ${timesSeen('x')} = list_max(list_transform(xs, lambda y: ${timesSeen('y')})))[1]`,
    ),
    ...{ exact: true, needsExact: true, keepsType: true, ordered: true, mostRows: 50, types: ANY },
  },
};

const filterOf = (condition) => (extra) => {
  const tests = [condition, extra].filter(Boolean);
  return tests.length > 0 ? `FILTER (WHERE ${tests.join(' AND ')})` : '';
};

/** A reducer applied to `{ sql, type, exact }`, as the same three. */
export function reduce(name, argument, condition) {
  const { sql, exact = false, keepsType } = REDUCERS[name];
  const call = sql(argument.sql, filterOf(condition));
  const type = keepsType ? argument.type : 'number';
  return { sql: type === 'number' ? `CAST(${call} AS DOUBLE)` : call, type, exact: exact && argument.exact };
}

/** The name of a reducer that suits an argument. */
export function randomReducer(context, input, { type, exact }) {
  const suits = ([, { types = ['number'], needsExact, ordered, mostRows = Infinity }]) =>
    types.includes(type) &&
    (exact || !needsExact) &&
    (context.rowOrder || !ordered) &&
    input.most <= mostRows;
  return context.random.pick(Object.entries(REDUCERS).filter(suits))[0];
}

const PAIRED = {
  corr: (x, y, only) => `nullif(corr(${x}, ${y}) ${only()}, CAST('NaN' AS DOUBLE))`,
  covar_pop: (x, y, only) => `covar_pop(${x}, ${y}) ${only()}`,
  covar_samp: (x, y, only) => `covar_samp(${x}, ${y}) ${only()}`,
  weighted_avg: (x, w, only) =>
    `sum(${x} * ${w}) ${only()} / nullif(sum(${w}) ${only(`${x} IS NOT NULL`)}, 0)`,
};

/**
 * A random aggregate call over the input's fields.
 * @returns {{ text: string, sql: string, type: string, exact: boolean, reducer?: string }}
 */
export function randomAggregate(context, input, type) {
  const { random } = context;
  const fields = input.fields.filter((field) => !field.formula);
  const argument = (of, exact) => ({
    ...randomExpression(context, fields, of, { depth: random.pick([0, 0, 0, 1]), exact }),
    type: of,
  });
  const filter = random.chance(0.25) ? randomExpression(context, fields, 'boolean', { depth: 1 }) : undefined;
  const only = filterOf(filter?.sql);
  const written = (call) => (filter ? `${call} FILTER (WHERE ${filter.text})` : call);

  const form = random.pick(['count', 'quantile', 'paired', 'paired', 'list', ...Array(10).fill('plain')]);
  if (form === 'count') {
    return {
      text: written('count(*)'),
      sql: `CAST(count(*) ${only()} AS DOUBLE)`,
      type: 'number',
      exact: true,
    };
  }
  if (form === 'quantile') {
    const [x, p] = [argument('number'), random.pick([0, 0.1, 0.25, 0.5, 0.95, 1])];
    const sql = `quantile_cont(${x.sql}, ${p}) ${only()}`;
    return { text: written(`quantile(${x.text}, ${p})`), sql, type: 'number', exact: false };
  }
  if (form === 'paired') {
    const [name, x, y] = [
      random.pick(Object.keys(PAIRED)),
      argument('number', true),
      argument('number', true),
    ];
    const sql = `(${PAIRED[name](x.sql, y.sql, only)})`;
    return { text: written(`${name}(${x.text}, ${y.text})`), sql, type: 'number', exact: false };
  }
  if (form === 'list' && context.rowOrder && !type) {
    const x = argument(random.pick(['number', 'text']));
    return {
      text: written(`list(${x.text})`),
      sql: present('list')(x.sql, only),
      type: 'object',
      exact: false,
    };
  }
  const x = argument(type ?? random.pick(['number', 'number', 'number', ...ANY]));
  const name = randomReducer(context, input, x);
  const call =
    name === 'count_distinct' && random.chance(0.5) ? `count(DISTINCT ${x.text})` : `${name}(${x.text})`;
  return { ...reduce(name, x, filter?.sql), text: written(call), reducer: filter ? undefined : name };
}

/** The formula of a measure over plain measures among the fields, or `undefined` when there are none. */
export function randomFormula(random, fields) {
  const measures = fields.filter((field) => field.measure && field.exact && !field.formula);
  if (measures.length === 0) return undefined;
  const [a, b] = [random.pick(measures), random.pick(measures)];
  const [x, y] = [quoteName(a.name), quoteName(b.name)];
  return random.pick([
    { text: `sum(${x}) / sum(${y})`, sql: `sum(${a.column}) / nullif(sum(${b.column}), 0)`, exact: false },
    { text: `max(${x}) - min(${y})`, sql: `max(${a.column}) - min(${b.column})`, exact: true },
    { text: `avg(${x} * ${y}) + 1`, sql: `avg(${a.column} * ${b.column}) + 1`, exact: false },
  ]);
}
