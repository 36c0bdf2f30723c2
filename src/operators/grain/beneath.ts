import { gatherIntegers, rowRange } from '../../columns/gather.js';
import type { Beneath, ColumnView } from '../../columns/table.js';
import { partition, type Grouping } from '../../kernels/groups.js';
import { maskFound, rowsInOrAll } from '../../kernels/mask.js';
import { checkLimit, type Limits } from '../../limits.js';
import type { ModelField } from '../engine/model-field.js';

/** The rows beneath some groups, and the group of each. */
export type Regrouped = Beneath & { readonly groupIds: Int32Array };

/**
 * Finds the source rows beneath new groups of an aggregate's cells. There are none to find once a join has
 * repeated a cell, except for a formula, which counts the rows as often as they were repeated.
 */
export function regroup(
  view: ColumnView,
  grouping: Grouping,
  field: ModelField,
  limits: Limits,
): Regrouped | undefined {
  const { beneath, rows: cells } = view;
  if (!beneath) return undefined;
  const { ids, count } = grouping;
  if (!beneath.groupIds) {
    const found = cells && rowsInOrAll(maskFound(cells));
    return {
      inputs: beneath.inputs.take(found ? gatherIntegers(cells, found, -1) : cells),
      groupIds: found ? gatherIntegers(ids, found, 0) : ids,
      groupCount: count,
    };
  }
  const groupOfCell = new Int32Array(beneath.groupCount).fill(-1);
  for (let row = 0; row < ids.length; row++) {
    const cell = cells ? cells[row] : row;
    if (cell < 0) continue;
    if (groupOfCell[cell] >= 0)
      return field.formula === undefined ? undefined : repeated(beneath, cells!, grouping, limits);
    groupOfCell[cell] = ids[row];
  }
  const groupIds = gatherIntegers(groupOfCell, beneath.groupIds, -1);
  const surviving = groupOfCell.includes(-1) ? rowsInOrAll(maskFound(groupIds)) : null;
  return {
    inputs: beneath.inputs.take(surviving),
    groupIds: surviving ? gatherIntegers(groupIds, surviving, 0) : groupIds,
    groupCount: count,
  };
}

function repeated(beneath: Beneath, cells: Int32Array, { ids, count }: Grouping, limits: Limits): Regrouped {
  const { rows, starts } = partition({ ids: beneath.groupIds!, count: beneath.groupCount });
  const total = cells.reduce((sum, cell) => (cell < 0 ? sum : sum + starts[cell + 1] - starts[cell]), 0);
  checkLimit(limits, 'rows', total, 'A formula over rows that a join repeated');
  const taken = new Int32Array(total);
  const groupIds = new Int32Array(total);
  let end = 0;
  cells.forEach((cell, row) => {
    if (cell < 0) return;
    taken.set(rows.subarray(starts[cell], starts[cell + 1]), end);
    groupIds.fill(ids[row], end, (end += starts[cell + 1] - starts[cell]));
  });
  return { inputs: beneath.inputs.take(taken), groupIds, groupCount: count };
}

/** The rows beneath each visible cell of a view, with the cells numbered from `offset`. */
export function rowsBeneath(
  view: ColumnView,
  rowCount: number,
  offset: number,
  field: ModelField,
  limits: Limits,
): Regrouped | undefined {
  return regroup(view, { ids: rowRange(offset, offset + rowCount), count: offset + rowCount }, field, limits);
}

/** The reducer that rolls up a measure's visible values without error, if there is one. */
export function safeReducer({ aggregatedBy, defAggFn, formula }: ModelField): string | undefined {
  if (aggregatedBy === undefined) return formula === undefined ? defAggFn : undefined;
  return aggregatedBy === 'count' ? 'sum' : ['sum', 'min', 'max'].find((name) => name === aggregatedBy);
}
