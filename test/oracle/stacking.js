import { forgetting } from './fields.js';
import { select } from './steps/select.js';
import { sort } from './steps/sort.js';
import { randomTable, storedLike } from './tables.js';

/** True when a table could hold these fields. */
export const storable = (fields) => fields.every((field) => field.type !== 'object' && !field.formula);

/** A plan with the input's fields: a new table with them in another order, or a branch of the input. */
export function randomTwin(context, input) {
  const { random } = context;
  if (storable(input.fields) && random.chance(0.6)) {
    return randomTable(context, random.shuffle(input.fields.map(storedLike)));
  }
  const choice = random.pick([select, select, sort])(context, input);
  return choice ? context.extend(input, choice) : input;
}

/** A field once its rows are mixed with those of its namesake. Either may be absent. */
export function stacked(left, right) {
  const field = forgetting(left ?? right);
  // How a mix of aggregates and plain values should roll up is for the caller to say.
  const mixed = left?.memory && right && !right.memory;
  return mixed ? { ...field, reducer: undefined } : field;
}

export const namesake = (plan, { name }) => plan.fields.find((field) => field.name === name);

/** The rows of both plans, in the columns of `fields`; `side` is 0 for the left and 1 for the right. */
export function stackSql(fields, left, right) {
  const rowsOf = (plan, side) => {
    const cells = fields.map((field) => `${namesake(plan, field)?.column ?? 'NULL'} AS ${field.column}`);
    return `SELECT ${cells}, ${side} AS side, o FROM ${plan.relation}`;
  };
  return `(${rowsOf(left, 0)} UNION ALL ${rowsOf(right, 1)})`;
}
