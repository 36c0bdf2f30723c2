import { inBlocks } from '../columns/blocks.js';
import type { Column } from '../columns/column.js';
import { gatherIntegers, type RowIndex } from '../columns/gather.js';
import type { Groups } from './groups.js';
import { groupPairs } from './hash.js';
import { encodeKeys, type Codes } from './key-codes.js';

/** With this many rows to a code, it is cheaper to aggregate by code than to number each row's group. */
const ROWS_PER_CODE = 16;

/** Groups rows by the cells of some columns. Missing is a key like any other. No columns make one group. */
export function groupRows(columns: readonly Column[], rowCount: number): Groups {
  if (columns.length === 0) {
    const sizes = Int32Array.of(rowCount);
    return { ids: new Int32Array(rowCount), count: 1, sizes, firstRows: Int32Array.of(rowCount ? 0 : -1) };
  }
  const words = encodeKeys(columns);
  // A lone word is hashed as a pair with itself.
  const [first, second = first, ...rest] = words;
  if (words.length === 1 && first.size * ROWS_PER_CODE <= rowCount) return groupByFewCodes(first);
  if (words.length === 1 && first.size <= rowCount * 2 + 1024) return groupByCodes(first);
  return rest.reduce(
    (groups, word) => groupPairs(groups.ids, word.codes),
    groupPairs(first.codes, second.codes),
  );
}

/** Finds only each group's first row. The codes stand in for the ids, which are made if something reads them. */
function groupByFewCodes({ codes, size, mostUsed }: Codes): Groups {
  const idOfCode = new Int32Array(size).fill(-1);
  const found = new Int32Array(mostUsed);
  let count = 0;
  // Often every code has appeared within the first few rows.
  for (let row = 0; count < mostUsed && (row = skipKnown(codes, idOfCode, row)) < codes.length; count++) {
    idOfCode[codes[row]] = count;
    found[count] = row;
  }
  const firstRows = found.subarray(0, count);
  let ids: Int32Array | undefined;
  return {
    count,
    firstRows,
    byCode: { ids: codes, count: size, hasNoEmptyGroup: true, order: gatherIntegers(codes, firstRows, 0) },
    get ids() {
      return (ids ??= gatherIntegers(idOfCode, codes, 0));
    },
  };
}

/** The first row from `row` on whose code has no group yet. */
function skipKnown(codes: Int32Array, idOfCode: Int32Array, row: number): number {
  const end = codes.length;
  while (
    row + 4 <= end &&
    (idOfCode[codes[row]] | idOfCode[codes[row + 1]] | idOfCode[codes[row + 2]] | idOfCode[codes[row + 3]]) >=
      0
  )
    row += 4;
  while (row < end && idOfCode[codes[row]] >= 0) row++;
  return row;
}

/** The key space is small enough to index directly. */
function groupByCodes({ codes, size, isScratch }: Codes): Groups {
  const ids = isScratch ? codes : new Int32Array(codes.length);
  const idOfCode = new Int32Array(size).fill(-1);
  const firstRows = new Int32Array(Math.min(size, codes.length));
  let count = 0;
  inBlocks(
    codes.length,
    (start, end) => (count = numberCodes(codes, idOfCode, ids, firstRows, count, start, end)),
  );
  return { ids, count, hasNoEmptyGroup: true, firstRows: firstRows.subarray(0, count) };
}

function numberCodes(
  codes: Int32Array,
  idOfCode: Int32Array,
  ids: Int32Array,
  firstRows: RowIndex,
  count: number,
  row: number,
  end: number,
): number {
  for (; row < end; row++) {
    const code = codes[row];
    let id = idOfCode[code];
    if (id < 0) {
      firstRows[count] = row;
      idOfCode[code] = id = count++;
    }
    ids[row] = id;
  }
  return count;
}
