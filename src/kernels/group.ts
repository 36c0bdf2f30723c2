import { inBlocks } from '../columns/blocks.js';
import type { Column } from '../columns/column.js';
import { gatherIntegers, type RowIndex } from '../columns/gather.js';
import type { Groups } from './groups.js';
import { groupPairs } from './hash.js';
import { encodeKeys, type Codes } from './key-codes.js';

/** With this many rows to a code, it is cheaper to aggregate by code than to number each row's group. */
export const ROWS_PER_CODE = 16;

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
  const found = new FirstRows(size, mostUsed);
  found.look(codes, codes.length, 0);
  let ids: Int32Array | undefined;
  return {
    count: found.rows.length,
    firstRows: found.rows,
    byCode: { ids: codes, count: size, hasNoEmptyGroup: true, order: found.codes },
    get ids() {
      return (ids ??= gatherIntegers(found.idOfCode, codes, 0));
    },
  };
}

/** Numbers codes in order of first appearance. Often all have appeared within the first few rows. */
export class FirstRows {
  readonly idOfCode: Int32Array;
  readonly #rows: RowIndex;
  readonly #codes: Int32Array;
  #count = 0;

  constructor(size: number, mostUsed: number) {
    this.idOfCode = new Int32Array(size).fill(-1);
    this.#rows = new Int32Array(mostUsed);
    this.#codes = new Int32Array(mostUsed);
  }

  get rows(): RowIndex {
    return this.#rows.subarray(0, this.#count);
  }

  get codes(): Int32Array {
    return this.#codes.subarray(0, this.#count);
  }

  /** Looks through the codes of `length` rows, the first of which is `firstRow`. */
  look(codes: Int32Array, length: number, firstRow: number): void {
    this.#count = findNew(codes, length, firstRow, this.idOfCode, this.#rows, this.#codes, this.#count);
  }
}

/** Adds each code that has no id yet to the `count` found so far, and returns the new count. */
function findNew(
  codes: Int32Array,
  length: number,
  firstRow: number,
  idOfCode: Int32Array,
  foundRows: RowIndex,
  foundCodes: Int32Array,
  count: number,
): number {
  for (let i = 0; count < foundRows.length && (i = skipKnown(codes, idOfCode, i, length)) < length; count++) {
    foundRows[count] = firstRow + i;
    foundCodes[count] = codes[i];
    idOfCode[codes[i]] = count;
  }
  return count;
}

/** The first row from `row` on whose code has no group yet. */
function skipKnown(codes: Int32Array, idOfCode: Int32Array, row: number, end: number): number {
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
