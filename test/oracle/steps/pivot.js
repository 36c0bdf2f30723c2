import { exactFields, namesOf, numbered, rollUpSql } from '../fields.js';
import { randomKeys } from '../grouping.js';
import { freshNames, sqlLiteral } from '../values.js';

const ROLLS_UP_BY = { sum: 'sum', min: 'min', max: 'max', count: 'sum', avg: undefined };

export function pivot(context, input) {
  const { random } = context;
  const plain = exactFields(input.fields).filter((field) => !field.formula && field.type !== 'object');
  const values = plain.filter((field) => field.measure);
  if (values.length === 0 || plain.length < 2) return undefined;
  const value = random.pick(values);
  const key = random.pick(plain.filter((field) => field !== value));
  const groups = randomKeys(context, input).filter((field) => field !== key && field !== value);
  // Groups of bins are ordered by edge, which the steps that group already check.
  if (groups.some((field) => field.binned)) return undefined;

  const own = value.memory ? value.memory.reducer : value.reducer;
  const named = !Object.hasOwn(ROLLS_UP_BY, own) || random.chance(0.5);
  const reducer = named ? random.pick(Object.keys(ROLLS_UP_BY)) : own;
  const memory = named ? undefined : value.memory;
  const draws = Array.from({ length: 4 }, () => (random.chance(0.2) ? null : context.value(key.type)));
  const categories = [...new Set(draws)];
  const names = freshNames(random, groups, categories.length);
  const made = names.map((name) => ({
    name,
    column: context.column(),
    type: 'number',
    measure: true,
    exact: reducer !== 'avg' && (memory?.exact ?? true),
    reducer: ROLLS_UP_BY[reducer],
  }));

  const inner = made.map(({ column }, i) => {
    const filter = `FILTER (WHERE ${key.column} IS NOT DISTINCT FROM ${sqlLiteral(categories[i], key.type)})`;
    return memory
      ? `flatten(list(${memory.members}) ${filter}) AS ${column}`
      : `CAST(${reducer}(${value.column}) ${filter} AS DOUBLE) AS ${column}`;
  });
  const keyColumns = groups.map((field) => field.column);
  const outer = made.map(({ column }) =>
    memory ? `${rollUpSql(memory, `cells.${column}`)} AS ${column}` : column,
  );
  const groupBy = groups.length > 0 ? `GROUP BY ${keyColumns}` : '';
  const cells = `SELECT ${[...keyColumns, ...inner, 'min(o) AS first_row']} FROM ${input.relation} ${groupBy}`;
  return {
    method: 'pivot',
    args: [
      namesOf(groups),
      { key: key.name, value: value.name, categories, names, ...(named && { reducer }) },
    ],
    fields: [
      ...groups.map(({ name, column, type, order }) => ({ name, column, type, order, exact: true })),
      ...made,
    ],
    most: groups.length > 0 ? input.most : 1,
    grouped: true,
    sql: `SELECT ${numbered([...keyColumns, ...outer], 'first_row')} FROM (${cells}) AS cells`,
  };
}
