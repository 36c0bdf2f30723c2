import { storedReader } from '../columns/cells.js';
import type { Stored } from '../columns/column.js';
import { allOf, columnTerm, hasValue } from '../expression/term.js';
import { groupRows } from '../kernels/group.js';
import { partition } from '../kernels/groups.js';
import type { Node } from './engine/node.js';
import { keepRows } from './engine/operator.js';
import { selectNode } from './select.js';

/** One `select` for each combination of some fields' values, all found in one pass. */
export function splitByRow(input: Node, fields: unknown): Node[] {
  const { schema, table } = input;
  const keys = schema.keyPositions(fields).map((position) => columnTerm(schema.fields[position], position));
  const columns = keys.map(({ position }) => table.column(position));
  const readers = columns.map(storedReader);
  const groups = groupRows(columns, table.rowCount);
  const { rows, starts } = partition(groups);
  return Array.from(table.rowCount > 0 ? groups.firstRows : [], (firstRow, group) => {
    const tests = keys.map((key, i) => hasValue(key, readers[i](firstRow) as Stored));
    return selectNode(input, allOf(tests)).settle(
      keepRows(table, rows.slice(starts[group], starts[group + 1])),
    );
  });
}
