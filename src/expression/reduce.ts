import type { Column } from '../columns/column.js';
import { gather } from '../columns/gather.js';
import { Table } from '../columns/table.js';
import { groupingAt, type Grouping } from '../kernels/groups.js';
import { rowsIn } from '../kernels/mask.js';
import { fieldOfType } from '../schema/field.js';
import { evaluate, test } from './evaluate.js';
import { columnTerm, rewrite, type Aggregate, type ColumnTerm, type Constant, type Term } from './term.js';

/**
 * Computes a term once for each group. A field outside any reducer is a key of the groups, and `keyOf` gives its
 * cell for each. Aggregates that are `known` are not computed again.
 */
export function evaluateGrouped(
  term: Term,
  table: Table,
  grouping: Grouping,
  keyOf?: (column: ColumnTerm) => Column,
  known?: ReadonlyMap<Aggregate, Column>,
): Column {
  return evaluateAround(term, grouping.count, (leaf) =>
    leaf.kind === 'aggregate' ? (known?.get(leaf) ?? reduce(leaf, table, grouping)) : keyOf!(leaf),
  );
}

/** Evaluates what a term does outside its aggregates, given a column for each of those and for each bare field. */
export function evaluateAround(
  term: Term,
  rowCount: number,
  columnOf: (leaf: Aggregate | ColumnTerm) => Column,
): Column {
  const columns: Column[] = [];
  const outer = rewrite(term, (inner) =>
    inner.kind === 'aggregate' || inner.kind === 'column'
      ? columnTerm(fieldOfType('', inner.type), columns.push(columnOf(inner)) - 1)
      : undefined,
  );
  return evaluate(outer, Table.of(rowCount, columns));
}

export function reduce(aggregate: Aggregate, table: Table, grouping: Grouping): Column {
  const { reducer, args, filter } = aggregate;
  // A callback is given the groups in the order that the user sees them in.
  const byCode = reducer!.callback ? undefined : grouping.byCode;
  if (byCode) return gather(reduce(aggregate, table, byCode), byCode.order);
  if (filter) {
    const rows = rowsIn(test(filter, table));
    table = table.take(rows);
    grouping = groupingAt(grouping, rows);
  }
  const fractionAt = reducer!.takes.indexOf('fraction');
  const inputs = args.filter((_, i) => i !== fractionAt);
  return reducer!.reduce(
    inputs.map((input) => evaluate(input, table)),
    grouping,
    {
      types: inputs.map((input) => input.type),
      fraction: fractionAt < 0 ? NaN : ((args[fractionAt] as Constant).value as number),
    },
  );
}
