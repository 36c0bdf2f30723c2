import { lengthOf, type Column, type TextColumn } from '../columns/column.js';
import { concatColumns } from '../columns/concat.js';
import { gatherIntegers, trimText, type RowIndex } from '../columns/gather.js';
import { groupRows } from './group.js';
import type { Groups } from './groups.js';
import { matchTexts } from './match-texts.js';

/** Two sets of keys in one numbering. */
export interface Matches {
  /** The right rows, grouped by key. */
  readonly right: Groups;
  /** A number for the key of each left row. */
  readonly keys: Int32Array;
  /** No key's number is below this. */
  readonly leastKey: number;
  /** For each key's number, the first right row with that key, or -1. */
  readonly partnerOfKey: RowIndex;
  /** The same for each left row. Made when first read. */
  readonly partners: RowIndex;
}

function matches(right: Groups, keys: Int32Array, partnerOfKey: RowIndex, leastKey = 0): Matches {
  let partners: RowIndex | undefined;
  return {
    right,
    keys,
    leastKey,
    partnerOfKey,
    get partners() {
      return (partners ??= gatherIntegers(partnerOfKey, keys, -1));
    },
  };
}

/** Matches every left row with every right row. */
export function matchAll(leftCount: number, rightCount: number): Matches {
  const everyRow = groupRows([], rightCount);
  return matches(everyRow, new Int32Array(leftCount), everyRow.firstRows);
}

/** Matches rows on one or more pairs of columns. Missing matches missing only when `nullsMatch`. */
export function matchRows(left: readonly Column[], right: readonly Column[], nullsMatch: boolean): Matches {
  const rightCount = lengthOf(right[0]);
  if (left.length === 1 && left[0].kind === 'text')
    return matchText(trimText(left[0]), trimText(right[0] as TextColumn), nullsMatch);
  // The right rows go first, so their groups take the lowest numbers.
  const both = groupRows(
    right.map((column, i) => concatColumns([column, left[i]])),
    rightCount + lengthOf(left[0]),
  );
  let count = 0;
  while (count < both.count && both.firstRows[count] < rightCount) count++;
  const firstRows = both.firstRows.slice(0, count);
  const partnerOfGroup = new Int32Array(both.count).fill(-1);
  for (let id = 0; id < count; id++) {
    if (nullsMatch || !right.some((column) => isMissingAt(column, firstRows[id])))
      partnerOfGroup[id] = firstRows[id];
  }
  const groups = { ids: both.ids.slice(0, rightCount), count, firstRows };
  return matches(groups, both.ids.subarray(rightCount), partnerOfGroup);
}

/** Matches the dictionaries, so that no row is hashed. */
function matchText(left: TextColumn, right: TextColumn, nullsMatch: boolean): Matches {
  const groups = groupRows([right], right.codes.length);
  const rowOfCode = firstRowOfEach(right.codes, right.dictionary.size);
  if (!nullsMatch) rowOfCode[0] = -1;
  const partnerOfCode = gatherIntegers(
    rowOfCode,
    matchTexts(left.dictionary.values, right.dictionary.values),
    -1,
  );
  return matches(groups, left.codes, partnerOfCode, left.isComplete ? 1 : 0);
}

function firstRowOfEach(codes: Int32Array, size: number): RowIndex {
  const rows = new Int32Array(size).fill(-1);
  for (let row = codes.length - 1; row >= 0; row--) rows[codes[row]] = row;
  return rows;
}

export function isMissingAt(column: Column, row: number): boolean {
  if (column.kind === 'text') return column.codes[row] === 0;
  return column.kind === 'number' ? Number.isNaN(column.values[row]) : column.values[row] === null;
}
