import { BLOCK } from '../../columns/blocks.js';
import { numberColumn, type Column } from '../../columns/column.js';
import { gatherNumbers } from '../../columns/gather.js';
import type { ColumnView, Table } from '../../columns/table.js';
import { aggregatesIn, type Aggregate, type ColumnTerm, type Term } from '../../expression/term.js';
import { groupRows } from '../../kernels/group.js';
import type { Grouping } from '../../kernels/groups.js';
import { totalInOnePass } from '../../kernels/one-pass.js';
import { meansOf, sumsOf } from '../../kernels/sums.js';

// A shortcut for the commonest summary: sums, averages and counts of plain fields, by a few keys, over many rows.
// It gives the same results, to the last bit, as grouping the rows and then running each reducer.

export interface Summarized {
  readonly grouping: Grouping;
  readonly keys: Column[];
  /** The result of each aggregate, when it was found along with the groups. */
  readonly results?: ReadonlyMap<Aggregate, Column>;
}

const isRowCount = ({ name, args, filter }: Aggregate): boolean =>
  name === 'count' && args.length === 0 && !filter;

const isTotal = ({ name, args, filter }: Aggregate): boolean =>
  (name === 'sum' || name === 'avg') && args[0].kind === 'column' && !filter;

/** A lone text key's codes serve as groups as they are, and one reducer at a time is then kinder to the cache. */
function needsNoNewArray(keys: readonly ColumnView[], inputs: readonly ColumnView[]): boolean {
  return (
    keys.length === 1 && keys[0].source.kind === 'text' && [...keys, ...inputs].every(({ rows }) => !rows)
  );
}

export function summarizeInOnePass(
  table: Table,
  keys: readonly number[],
  terms: readonly Term[],
): Summarized | undefined {
  if (table.rowCount <= BLOCK) return undefined;
  const aggregates = terms.flatMap(aggregatesIn);
  const totalled = aggregates.filter((aggregate) => !isRowCount(aggregate));
  if (totalled.length === 0 || !totalled.every(isTotal)) return undefined;
  const keyTable = table.pick(keys);
  const inputs = totalled.map(({ args }) => table.views[(args[0] as ColumnTerm).position]);
  if (needsNoNewArray(keyTable.views, inputs)) return undefined;
  const wantsSizes = aggregates.some(({ name }) => name !== 'sum');
  const pass = totalInOnePass(keyTable.views, inputs, table.rowCount, wantsSizes);
  if (!pass) return undefined;

  const { sizes, order, firstRows, totals } = pass;
  const byCode = (aggregate: Aggregate): Float64Array => {
    if (isRowCount(aggregate)) return new Float64Array(sizes!);
    const own = totals[totalled.indexOf(aggregate)];
    return aggregate.name === 'sum' ? sumsOf(own, sizes) : meansOf(own, sizes!);
  };
  const results = [...new Set(aggregates)].map(
    (aggregate) => [aggregate, numberColumn(gatherNumbers(byCode(aggregate), order))] as const,
  );
  let ids: Int32Array | undefined;
  return {
    results: new Map(results),
    keys: keyTable.take(firstRows).columns(),
    grouping: {
      count: order.length,
      // Only a roll-up or a selection asks which group each row is in.
      get ids() {
        return (ids ??= groupRows(keyTable.columns(), keyTable.rowCount).ids);
      },
    },
  };
}
