import { objectReader } from '../columns/cells.js';
import { numberColumn, objectColumn, type Column } from '../columns/column.js';
import { gather, type RowIndex } from '../columns/gather.js';
import { groupRows } from '../kernels/group.js';
import type { Grouping } from '../kernels/groups.js';
import { maskPresent } from '../kernels/mask.js';
import { ranksOf, type TextOrder } from '../kernels/ranks.js';
import { countGroups, countMasked, extremeOfGroups } from '../kernels/sums.js';
import type { FieldSchema } from '../schema/field.js';
import { fieldOrder } from './field-order.js';
import type { Reducer } from './reducer.js';

/** A reducer whose result is one of the group's own cells. */
function choosing(
  name: string,
  takes: 'any' | 'ordered',
  choose: (column: Column, grouping: Grouping) => Column,
): Reducer {
  return {
    name,
    takes: [takes],
    gives: 'same',
    keepsUnit: true,
    reduce: ([column], grouping) => choose(column, grouping),
  };
}

/** For each group, the first (or last) row that a mask has in. */
function endRows(mask: Uint8Array, { ids, count }: Grouping, last = false): RowIndex {
  const rows = new Int32Array(count).fill(-1);
  for (let row = 0; row < ids.length; row++)
    if (mask[row] && (last || rows[ids[row]] < 0)) rows[ids[row]] = row;
  return rows;
}

function extreme(column: Column, grouping: Grouping, sign: number, order?: TextOrder): Column {
  const ranks = ranksOf(column, order);
  const best = extremeOfGroups(ranks, grouping, sign);
  if (column.kind === 'number') return numberColumn(best);
  const isBest = Uint8Array.from(ranks, (rank, row) => +(rank === best[grouping.ids[row]]));
  return gather(column, endRows(isBest, grouping));
}

/** `min` or `max`; given a text field, in that field's own order. */
export function extremeReducer(name: string, field?: FieldSchema): Reducer {
  return choosing(name, 'ordered', (column, grouping) =>
    extreme(column, grouping, name === 'min' ? 1 : -1, field && fieldOrder(field)),
  );
}

/** Visits each distinct value of each group, in order of first appearance. */
function eachDistinct(
  column: Column,
  { ids }: Grouping,
  visit: (group: number, firstRow: number, times: number) => void,
): void {
  const pairs = groupRows([numberColumn(new Float64Array(ids)), column], ids.length);
  const times = countMasked(maskPresent(column), pairs);
  pairs.firstRows.forEach((row, pair) => times[pair] > 0 && visit(ids[row], row, times[pair]));
}

function mode(column: Column, grouping: Grouping): Column {
  const rows = new Int32Array(grouping.count).fill(-1);
  const most = new Int32Array(grouping.count);
  eachDistinct(column, grouping, (group, row, times) => {
    if (times <= most[group]) return;
    most[group] = times;
    rows[group] = row;
  });
  return gather(column, rows);
}

/** The reducers that count, choose or collect cells of any type. */
export const CELL_REDUCERS: readonly Reducer[] = [
  extremeReducer('min'),
  extremeReducer('max'),
  choosing('first', 'any', (column, grouping) => gather(column, endRows(maskPresent(column), grouping))),
  choosing('last', 'any', (column, grouping) => gather(column, endRows(maskPresent(column), grouping, true))),
  choosing('mode', 'ordered', mode),
  {
    name: 'count',
    takes: ['any'],
    needs: 0,
    gives: 'number',
    reduce: (inputs, grouping) =>
      numberColumn(inputs.length ? countMasked(maskPresent(inputs[0]), grouping) : countGroups(grouping)),
  },
  {
    name: 'count_distinct',
    takes: ['ordered'],
    gives: 'number',
    reduce([column], grouping) {
      const counts = new Float64Array(grouping.count);
      eachDistinct(column, grouping, (group) => counts[group]++);
      return numberColumn(counts);
    },
  },
  {
    name: 'list',
    takes: ['any'],
    gives: 'object',
    reduce([column], { ids, count }, { types }) {
      const read = objectReader(column, types[0]);
      const lists = new Array<unknown[] | null>(count).fill(null);
      for (let row = 0; row < ids.length; row++) {
        const value = read(row);
        if (value !== null) (lists[ids[row]] ??= []).push(value);
      }
      return objectColumn(lists);
    },
  },
];
