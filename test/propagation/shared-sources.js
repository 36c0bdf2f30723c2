import fc from 'fast-check';

// Random views that stack several uses of two small tables. They leave out what a selection may rightly take chosen
// rows from: limits, filters on computed totals, and a join of a table with itself that a condition can pass through.

export const TABLES = {
  s: {
    schema: [{ name: 'a' }, { name: 'b' }, { name: 'v', type: 'measure' }],
    rows: [
      ['x', 'x', 1],
      ['x', 'y', 2],
      ['y', 'y', 4],
      ['z', null, 8],
      [null, 'x', 16],
      ['y', 'z', 3],
    ],
  },
  t: {
    schema: [{ name: 'b' }, { name: 'c' }, { name: 'w', type: 'measure' }],
    rows: [
      ['x', 'y', 5],
      ['y', 'x', 1],
      ['y', 'z', 9],
      ['q', 'x', 2],
      [null, null, 7],
    ],
  },
};

const namesOf = (model) => model.getSchema().map(({ name }) => name);
const dimensionsOf = (model) => namesOf(model).filter((name) => 'abc'.includes(name));

/** Makes one view and one condition from a seed. The same seed takes the same steps from any models of the tables. */
export function randomView(seed, { s, t }) {
  const draws = fc.sample(fc.noBias(fc.nat(9999)), { seed, numRuns: 400 });
  const pick = (...choices) => choices[draws.pop() % choices.length];
  const calls = [];
  const made = new Map([
    [s, 's'],
    [t, 't'],
  ]);
  const take = (model, step, ...args) => {
    const next = model[step](...args);
    made.set(next, `m${made.size}`);
    const shown = args.map((arg) => made.get(arg) ?? JSON.stringify(arg));
    calls.push(`${made.get(next)} = ${made.get(model)}.${step}(${shown})`);
    return next;
  };
  const dimension = (model) => pick(...dimensionsOf(model));
  const grouped = (model, keys) => {
    const name = pick('v', 'w');
    return take(model, 'aggregate', keys, { [name]: 'count(*)' });
  };
  const step = (model) =>
    pick(
      () => model,
      () => model,
      () => take(model, 'select', `${dimension(model)} IS DISTINCT FROM 'z'`),
      () => grouped(model, [dimension(model)]),
      () => grouped(model, dimensionsOf(model)),
      () => take(model, 'project', [dimension(model)]),
      () => take(take(model, 'project', [dimension(model)]), 'rename', renaming(calls.at(-1))),
    )();
  const renaming = (call) => ({ [/"(\w)"/.exec(call)[1]]: pick('a', 'b', 'c') });
  const type = () => pick('inner', 'left', 'right', 'full', 'semi', 'anti');
  const joins = [0, 1].map(() => {
    const left = pick(s, take(s, 'groupBy', ['a', 'b']));
    const right = pick(t, take(t, 'groupBy', ['b']));
    return take(left, 'join', right, { on: 'b', type: type() });
  });
  const key = (model) => {
    const name = dimension(model);
    return take(take(model, 'project', [name]), 'rename', { [name]: 'b' });
  };
  const tree = (depth) => {
    if (depth === 0) return step(pick(s, t, ...joins));
    const [left, right] = [tree(depth - 1), tree(pick(0, depth - 1))];
    const op = pick('concat', 'concat', 'concat', 'concat', 'union', 'intersect', 'difference');
    return step(op === 'concat' ? take(left, op, right, { fields: 'all' }) : take(key(left), op, key(right)));
  };

  let view = tree(pick(1, 1, 2));
  const byRow = pick(false, false, true);
  if (byRow && pick(false, true)) {
    const own = take(take(s, 'project', ['a']), 'join', take(s, 'groupBy', ['a']), { on: 'a', type: type() });
    view = take(own, 'concat', view, { fields: 'all' });
  }
  const fields = namesOf(view);
  const part = () => {
    const name = pick(...fields);
    if ('vw'.includes(name)) return `${name} ${pick('> 1', '> 4', '< 3', 'IS NULL')}`;
    return `${name} ${pick("= 'x'", "= 'y'", "<> 'x'", "IN ('x', 'z')", 'IS NULL')}`;
  };
  const plain = pick(part, part, () => `${part()} ${pick('AND', 'OR')} ${part()}`)();
  // A window field that repeats a condition has the same rows chosen one by one.
  const emitter = byRow ? take(view, 'window', {}, { hit: `(${plain}) AND count(*) > 0` }) : view;
  const condition = byRow ? 'hit' : plain;
  return { emitter, fields, condition, story: `seed ${seed}\n${calls.join('\n')}\n${condition}` };
}
