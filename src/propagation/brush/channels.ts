import { numbersOf } from '../../columns/column.js';
import { gatherNumbers } from '../../columns/gather.js';
import type { Table } from '../../columns/table.js';
import { evaluate, test } from '../../expression/evaluate.js';
import type { Aggregate } from '../../expression/term.js';
import { sizesOf, type Grouping } from '../../kernels/groups.js';
import { maskPresent, rowsIn } from '../../kernels/mask.js';
import { addTo, corrected, countGroups, countsOf, extremeOfGroups, totalGroups } from '../../kernels/sums.js';

/**
 * An aggregate whose partial results can be put together. Parts are only ever merged, never taken away, so a result
 * is as exact as a scan of its rows.
 */
export interface Channel {
  /** Numbers in the partial result of one group. */
  readonly width: number;
  /** Partial results for a grouping of some rows; `null` is all of them. */
  scan(rows: Int32Array | null, grouping: Grouping): Float64Array;
  /** Merges the partial results of all groups, which start at `offset` in `parts`, into `into`. */
  merge(into: Float64Array, parts: Float64Array, offset: number): void;
  finish(partials: Float64Array): Float64Array;
}

export const ROW_COUNT: Channel = {
  width: 1,
  scan: (_, grouping) => countGroups(grouping),
  merge(into, parts, offset) {
    for (let group = 0; group < into.length; group++) into[group] += parts[offset + group];
  },
  finish: (counts) => counts,
};

/** A partial total is [sum, rounding error, values added]. */
const TOTAL = 3;

const FINISHERS = new Map<string, (sum: number, count: number) => number>([
  ['sum', (sum, count) => (count > 0 ? sum : NaN)],
  ['avg', (sum, count) => sum / count],
  ['count', (_, count) => count],
]);

export function isMergeable({ name, args }: Aggregate): boolean {
  return FINISHERS.has(name) || ((name === 'min' || name === 'max') && args[0].type !== 'text');
}

export function channelOf(aggregate: Aggregate, table: Table): Channel {
  const { name, args, filter } = aggregate;
  if (args.length === 0 && !filter) return ROW_COUNT;
  const values = valuesOf(aggregate, table);
  const at = (rows: Int32Array | null): Float64Array => (rows ? gatherNumbers(values, rows) : values);
  const finish = FINISHERS.get(name);
  if (finish)
    return {
      width: TOTAL,
      scan: (rows, grouping) => scanTotals(at(rows), grouping),
      merge: mergeTotals,
      finish: (totals) =>
        new Float64Array(totals.length / TOTAL).map((_, group) =>
          finish(corrected(totals[group * TOTAL], totals[group * TOTAL + 1]), totals[group * TOTAL + 2]),
        ),
    };
  const sign = name === 'min' ? 1 : -1;
  return {
    width: 1,
    scan: (rows, grouping) => extremeOfGroups(at(rows), grouping, sign),
    merge(into, parts, offset) {
      for (let group = 0; group < into.length; group++) {
        const value = parts[offset + group];
        if (value === value && !(value * sign >= into[group] * sign)) into[group] = value;
      }
    },
    finish: (extremes) => extremes,
  };
}

/** One number for each row, missing where the aggregate skips the row. */
function valuesOf({ name, args: [arg], filter }: Aggregate, table: Table): Float64Array {
  const kept = filter && rowsIn(test(filter, table));
  const rows = kept ? table.take(kept) : table;
  let values: Float64Array = new Float64Array(arg ? 0 : rows.rowCount);
  if (arg) {
    const column = evaluate(arg, rows);
    values =
      name === 'count' && column.kind !== 'number'
        ? Float64Array.from(maskPresent(column), (present) => (present ? 0 : NaN))
        : numbersOf(column);
  }
  if (!kept) return values;
  const spread = new Float64Array(table.rowCount).fill(NaN);
  kept.forEach((row, i) => (spread[row] = values[i]));
  return spread;
}

function scanTotals(values: Float64Array, grouping: Grouping): Float64Array {
  const totals = totalGroups(values, grouping);
  const counts = countsOf(totals, sizesOf(grouping));
  const partials = new Float64Array(grouping.count * TOTAL);
  for (let group = 0, at = 0; at < partials.length; group++, at += TOTAL) {
    partials[at] = totals.sums[group];
    partials[at + 1] = totals.errors[group];
    partials[at + 2] = counts[group];
  }
  return partials;
}

function mergeTotals(into: Float64Array, parts: Float64Array, offset: number): void {
  for (let at = 0; at < into.length; at += TOTAL) {
    addTo(into, at, parts[offset + at]);
    into[at + 1] += parts[offset + at + 1];
    into[at + 2] += parts[offset + at + 2];
  }
}
