import { quoteName, quoteText, sqlLiteral } from './values.js';

// Random expressions, each as the library reads it (`text`) and as DuckDB does (`sql`). The text has only
// the brackets that precedence needs; the SQL has all of them, so the parser's precedence is under test too.

const [OR, AND, NOT, COMPARE, ADD, MULTIPLY, NEGATE, ATOM] = [1, 2, 3, 4, 5, 6, 7, 8];

const node = (text, sql, exact = true, level = ATOM) => ({ text, sql: `(${sql})`, exact, level });
const at = (level, operand) => (operand.level < level ? `(${operand.text})` : operand.text);
const allExact = (operands) => operands.every((operand) => operand.exact);
const whole = (n) => node(String(n), String(n));
const word = (text) => node(quoteText(text), quoteText(text));
const double = (expression) => ({ ...expression, sql: `CAST(${expression.sql} AS DOUBLE)` });
const rough = (expression) => ({ ...expression, exact: false });

function infix(a, operator, b, level, sql = `${a.sql} ${operator} ${b.sql}`) {
  const left = at(level === COMPARE ? level + 1 : level, a);
  return node(`${left} ${operator} ${at(level + 1, b)}`, sql, allExact([a, b]), level);
}

function call(name, args, sql = `${name}(${args.map((arg) => arg.sql)})`) {
  return node(`${name}(${args.map((arg) => arg.text).join(', ')})`, sql, allExact(args));
}

/** A call that is missing outside its domain, where DuckDB would throw. */
function guarded(name, x, domain) {
  return rough(call(name, [x], `${name}(CASE WHEN ${x.sql} ${domain} THEN ${x.sql} END)`));
}

function literal(value, type) {
  const sql = sqlLiteral(value, type);
  if (type === 'time') return node(`CAST('${new Date(value).toISOString()}' AS TIMESTAMP)`, sql);
  if (type === 'text') return node(quoteText(value), sql);
  return node(String(value).toUpperCase(), sql, true, value < 0 ? NEGATE : ATOM);
}

export const LIKE_PATTERNS = [
  '%',
  '',
  '_',
  '__',
  'a%',
  'A%',
  '%b',
  'a_b',
  '%a%',
  '_a_',
  'a.b',
  '%\\%',
  'é',
  '%_%_',
];
const UNITS = ['year', 'quarter', 'month', 'day', 'hour', 'minute', 'second'];
const PARTS = [...UNITS, 'week', 'dayofweek', 'dayofyear'];
const COMPARABLE = ['number', 'number', 'text', 'text', 'time'];

// A form gets `exact(type)` and `any(type)`, which make operands, and `pick` and `integer`.
const EVERY_TYPE = [
  ({ any, type }) => call('coalesce', [any(type), any(type), any(type)]),
  ({ any, type }) => call('ifnull', [any(type), any(type)]),
  ({ exact, type }) => call('nullif', [exact(type), exact(type)]),
  ({ exact, any, type }) => call('if', [exact('boolean'), any(type), any(type)]),
  ({ exact, any, type, pick }) => {
    const parts = [exact('boolean'), any(type), exact('boolean'), any(type), any(type)];
    const words = pick([
      ['WHEN', 'THEN'],
      ['WHEN', 'THEN', 'WHEN', 'THEN', 'ELSE'],
    ]);
    const write = (key) => `CASE ${words.map((keyword, i) => `${keyword} ${parts[i][key]}`).join(' ')} END`;
    return node(write('text'), write('sql'), allExact(parts));
  },
  ({ exact, any, type }) => {
    const [x, y, yes, no] = [exact('text'), exact('text'), any(type), any(type)];
    const write = (key) => `CASE ${x[key]} WHEN ${y[key]} THEN ${yes[key]} ELSE ${no[key]} END`;
    return node(write('text'), write('sql'), allExact([yes, no]));
  },
];

const extreme = ({ any, type, pick }) => call(pick(['least', 'greatest']), [any(type), any(type)]);
const sum = ({ any, pick }) => infix(any('number'), pick(['+', '-']), any('number'), ADD);
const comparison = ({ exact, pick }) => {
  const type = pick(COMPARABLE);
  return infix(exact(type), pick(['=', '<>', '!=', '<', '<=', '>', '>=']), exact(type), COMPARE);
};
const conjunction = ({ exact }) => infix(exact('boolean'), 'AND', exact('boolean'), AND);
const disjunction = ({ exact }) => infix(exact('boolean'), 'OR', exact('boolean'), OR);

const FORMS = {
  number: [
    ...[sum, sum, sum, extreme],
    ({ any }) => infix(any('number'), '*', any('number'), MULTIPLY),
    ({ any, exact }) => {
      const [a, b] = [any('number'), exact('number')];
      return rough(infix(a, '/', b, MULTIPLY, `${a.sql} / nullif(${b.sql}, 0)`));
    },
    ({ exact }) => {
      const [a, b] = [exact('number'), exact('number')];
      return infix(a, '%', b, MULTIPLY, `${a.sql} % nullif(${b.sql}, 0)`);
    },
    ({ exact }) => {
      const [a, b] = [exact('number'), exact('number')];
      return call('mod', [a, b], `${a.sql} % nullif(${b.sql}, 0)`);
    },
    ({ any }) => {
      const x = any('number');
      return node(`-${at(ATOM, x)}`, `-${x.sql}`, x.exact, NEGATE);
    },
    ({ any }) => call('abs', [any('number')]),
    ({ exact, pick }) => double(call(pick(['sign', 'ceil', 'floor', 'round', 'trunc']), [exact('number')])),
    ({ exact, pick }) => rough(call('round', [exact('number'), whole(pick([1, -1]))])),
    ({ exact, pick }) =>
      rough(call(pick(['cbrt', 'sin', 'cos', 'atan', 'degrees', 'radians']), [exact('number')])),
    ({ exact }) => rough(call('exp', [call('least', [exact('number'), literal(3, 'number')])])),
    ({ exact, pick }) => rough(call(pick(['pow', 'power']), [exact('number'), whole(pick([0, 1, 2]))])),
    ({ exact }) => guarded('sqrt', exact('number'), '>= 0'),
    ({ exact, pick }) => guarded(pick(['ln', 'log', 'log10', 'log2']), exact('number'), '> 0'),
    ({ exact, pick }) => guarded(pick(['asin', 'acos']), exact('number'), 'BETWEEN -1 AND 1'),
    ({ exact }) => {
      const x = exact('number');
      return node(`CAST(${x.text} AS INTEGER)`, `round(${x.sql})`);
    },
    ({ exact }) => double(call('length', [exact('text')])),
    ({ exact }) => double(call('strpos', [exact('text'), exact('text')])),
    ({ exact, pick }) => double(call(pick(PARTS), [exact('time')])),
    ({ exact, pick }) => double(call('date_part', [word(pick(UNITS)), exact('time')])),
    ({ exact, pick }) =>
      double(call('date_diff', [word(pick(['year', 'quarter', 'month'])), exact('time'), exact('time')])),
  ],
  text: [
    extreme,
    ({ exact }) => {
      const [a, b] = [exact('text'), exact('text')];
      return infix(a, '||', b, ADD);
    },
    ({ exact }) => call('concat', [exact('text'), exact('text'), exact('text')]),
    ({ exact, pick }) => call(pick(['lower', 'upper', 'trim', 'ltrim', 'rtrim', 'reverse']), [exact('text')]),
    ({ exact, pick, integer }) =>
      call(pick(['substr', 'substring']), [exact('text'), whole(integer(1, 4)), whole(integer(0, 3))]),
    ({ exact, pick, integer }) =>
      call(pick(['substr', 'left', 'right']), [exact('text'), whole(integer(1, 4))]),
    ({ exact }) => call('replace', [exact('text'), exact('text'), exact('text')]),
    ({ exact, pick, integer }) =>
      call('split_part', [exact('text'), word(pick([',', 'a', '.'])), whole(integer(1, 3))]),
    ({ exact, pick, integer }) =>
      call(pick(['lpad', 'rpad']), [exact('text'), whole(integer(0, 5)), word(pick(['0', '😀-']))]),
    ({ exact, pick }) => call('strftime', [exact('time'), word(pick(['%Y-%m-%d', '%H:%M:%S', '%d/%m/%y']))]),
  ],
  time: [
    extreme,
    ({ exact, pick }) => {
      const truncated = call('date_trunc', [word(pick([...UNITS, 'week'])), exact('time')]);
      return { ...truncated, sql: `CAST(${truncated.sql} AS TIMESTAMP)` };
    },
    ({ exact, pick, integer }) => {
      const [unit, n, t] = [pick([...UNITS, 'week']), integer(-13, 13), exact('time')];
      return call('date_add', [word(unit), whole(n), t], `${t.sql} + INTERVAL (${n}) ${unit}`);
    },
    ({ exact }) => {
      const t = exact('time');
      return node(`CAST(${t.text} AS DATE)`, `CAST(CAST(${t.sql} AS DATE) AS TIMESTAMP)`);
    },
  ],
  boolean: [
    ...[comparison, comparison, comparison, comparison, conjunction, conjunction, disjunction, disjunction],
    ({ exact }) => {
      const x = exact('boolean');
      return node(`NOT ${at(NOT, x)}`, `NOT ${x.sql}`, true, NOT);
    },
    ({ any, pick }) => {
      const [x, test] = [any(pick([...COMPARABLE, 'boolean'])), pick(['IS NULL', 'IS NOT NULL'])];
      return node(`${at(ADD, x)} ${test}`, `${x.sql} ${test}`, true, COMPARE);
    },
    ({ exact, pick }) => {
      const type = pick([...COMPARABLE, 'boolean']);
      return infix(
        exact(type),
        pick(['=', 'IS DISTINCT FROM', 'IS NOT DISTINCT FROM']),
        exact(type),
        COMPARE,
      );
    },
    ({ exact, constant, pick }) => {
      const type = pick(COMPARABLE);
      const list = [
        constant(type),
        constant(type),
        pick([constant(type), exact(type), node('NULL', 'NULL')]),
      ];
      const sql = `(${list.map((item) => item.sql)})`;
      const items = { ...node(`(${list.map((item) => item.text).join(', ')})`, ''), sql };
      return infix(exact(type), pick(['IN', 'NOT IN']), items, COMPARE);
    },
    ({ exact, pick }) => {
      const [type, test] = [pick(COMPARABLE), pick(['BETWEEN', 'NOT BETWEEN'])];
      const [x, from, to] = [exact(type), exact(type), exact(type)];
      const text = `${at(ADD, x)} ${test} ${at(ADD, from)} AND ${at(ADD, to)}`;
      return node(text, `${x.sql} ${test} ${from.sql} AND ${to.sql}`, true, COMPARE);
    },
    ({ exact, pick }) =>
      infix(exact('text'), pick(['LIKE', 'NOT LIKE', 'ILIKE']), word(pick(LIKE_PATTERNS)), COMPARE),
    ({ exact, pick }) => call(pick(['contains', 'starts_with', 'ends_with']), [exact('text'), exact('text')]),
  ],
};

/**
 * A random expression of one type over some fields.
 * @returns {{ text: string, sql: string, exact: boolean }}
 */
export function randomExpression(context, fields, type, { depth = 3, exact = false } = {}) {
  const { random } = context;
  const constant = (of) => literal(context.value(of), of);
  const below = (of, mustBeExact) =>
    randomExpression(context, fields, of, { depth: depth - random.pick([1, 1, 2]), exact: mustBeExact });
  const usable = fields.filter((field) => field.type === type && (field.exact || !exact));

  // A bare TRUE or FALSE tests little, so a condition with no boolean field to read is always compound.
  while (depth > 0 || (type === 'boolean' && usable.length === 0 && depth === 0)) {
    const expression = random.pick(random.chance(0.15) ? EVERY_TYPE : FORMS[type])({
      type,
      constant,
      exact: (of) => below(of, true),
      any: (of) => below(of, exact),
      pick: (items) => random.pick(items),
      integer: (least, most) => random.integer(least, most),
    });
    if (expression.exact || !exact) return expression;
  }
  const field = random.chance(0.75) && random.pick(usable);
  // Joined to nothing, a field with an `order` is plain text, as it is in the database.
  if (field?.order) return node(`${quoteName(field.name)} || ''`, field.column, field.exact, ADD);
  return field ? node(quoteName(field.name), field.column, field.exact) : constant(type);
}
