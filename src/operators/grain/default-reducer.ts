import { DataModelError } from '../../errors.js';
import { bindText } from '../../expression/bind.js';
import { printTerm } from '../../expression/print.js';
import { positionsIn } from '../../expression/term.js';
import { findReducer } from '../../reducers/registry.js';
import type { ModelField } from '../engine/model-field.js';
import type { Node } from '../engine/node.js';

/** Whether a reducer given as text is an expression, such as `quantile(x, 0.9)`, and not a name. */
export function isReducerExpression(reducer: string): boolean {
  return reducer.includes('(') && !findReducer(reducer);
}

/** A field of `input` whose `defAggFn`, if it is an expression, reads the same fields once they are called `names`. */
export function followNames(
  field: ModelField,
  { schema, settings }: Node,
  names: readonly string[],
): ModelField {
  const { defAggFn } = field;
  if (defAggFn === undefined || !isReducerExpression(defAggFn)) return field;
  try {
    const term = bindText(defAggFn, { schema, limits: settings.limits, aggregates: findReducer });
    const isSame = positionsIn(term).every((position) => names[position] === schema.fields[position].name);
    return isSame ? field : { ...field, defAggFn: printTerm(term, names) };
  } catch (error) {
    // It may read a field that was projected away, which matters only to a `groupBy` that uses it.
    if (error instanceof DataModelError) return field;
    throw error;
  }
}
