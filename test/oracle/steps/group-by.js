import { randomReducer, reduce } from '../aggregates.js';
import { namesOf } from '../fields.js';
import { grouping, randomKeys } from '../grouping.js';

const sumOfSquares = (values) => values.reduce((total, value) => total + value * value, 0);

export function groupBy(context, input, keys = randomKeys(context, input)) {
  const { random } = context;
  const measures = input.fields.filter((field) => field.measure && !keys.includes(field));
  if (keys.length + measures.length === 0) return undefined;
  if (measures.some((field) => field.formula && !field.memory)) return undefined;

  const named = [];
  const outputs = measures.map((field) => {
    const { name, column, type, exact, memory, formula } = field;
    const argument = { sql: column, type, exact };
    const byName = !formula && (random.chance(0.25) || !(memory || field.reducer));
    if (!byName && memory) return { name, memory, formula };
    if (byName && !context.declarative && random.chance(0.2)) {
      named.push([name, sumOfSquares]);
      return { name, sql: `sum(${column} * ${column})`, exact: false };
    }
    const reducer = byName ? randomReducer(context, input, argument) : field.reducer;
    if (byName) named.push([name, reducer]);
    return { name, reducer, ...reduce(reducer, argument) };
  });

  const forms = [Object.fromEntries(named), named, ...(named.length === 1 ? [named[0]] : [])];
  return {
    method: 'groupBy',
    args: named.length > 0 ? [namesOf(keys), random.pick(forms)] : [namesOf(keys)],
    ...grouping(context, input, keys, outputs),
  };
}
