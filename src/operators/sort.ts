import { sortRows } from '../kernels/sort.js';
import { keepRows, sameFields, type Operator } from './engine/operator.js';
import { planOrdering, saveOrdering, sortKeysOf, type Ordering } from './sort-keys.js';

/** Orders the rows; ties keep their order. Shares its input's columns. */
export interface SortStep extends Ordering {
  readonly op: 'sort';
}

export const sort: Operator<SortStep> = {
  op: 'sort',
  stores: ['by', 'nulls', 'collation'],

  plan(request, inputs) {
    const ordering = planOrdering(request, inputs[0].schema);
    return sameFields(
      { op: 'sort', ...ordering },
      inputs,
      ordering.by.some((key) => key.compare),
    );
  },

  run: ([table], step, { schema }) =>
    keepRows(table, sortRows(sortKeysOf(table, step, schema), table.rowCount)),

  save: (step, { schema }) => saveOrdering(step, schema),
};
