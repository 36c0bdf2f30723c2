import { BLOCK, inBlocks } from '../columns/blocks.js';
import type { NumberColumn, TextColumn } from '../columns/column.js';
import { copyIntegers, copyNumbers, holds, type RowIndex } from '../columns/gather.js';
import type { ColumnView } from '../columns/table.js';
import { FirstRows, ROWS_PER_CODE } from './group.js';
import { tally } from './groups.js';
import { addCodes, addWholes, wholesOf } from './key-codes.js';
import { addRows, addsExactly, emptyTotals, type Totals } from './sums.js';

// Keys are packed and values added one block of rows at a time, read through their row index if they have one.
// So nothing as long as the table is made: no filtered or joined column, and no array of codes.

export interface Pass {
  /** The code of each group, in order of first appearance. */
  readonly order: RowIndex;
  /** The rows with each code, if they were asked for or a value may be missing. */
  readonly sizes: Int32Array | undefined;
  readonly firstRows: RowIndex;
  /** By code, for each input. */
  readonly totals: readonly Totals[];
}

/** One key's part in the codes of a block. */
interface Digit {
  readonly size: number;
  readonly mostUsed: number;
  /** Given the codes of the keys before, and how many there can be, gives those with this key too. */
  add(lows: Int32Array | undefined, unit: number, start: number, end: number): Int32Array;
}

/** Totals columns of numbers by some keys. Gives up, having read no rows, unless the keys are known to be few. */
export function totalInOnePass(
  keys: readonly ColumnView[],
  inputs: readonly ColumnView[],
  rowCount: number,
  wantsSizes: boolean,
): Pass | undefined {
  const indexes = new Set([...keys, ...inputs].map((view) => view.rows));
  const digits = keys.map(digitOf);
  const size = digits.reduce((product, digit) => product * (digit?.size ?? Infinity), 1);
  if (size * ROWS_PER_CODE > rowCount || [...indexes].some((rows) => rows && holds(rows, -1)))
    return undefined;

  const columns = inputs.map((view) => view.source as NumberColumn);
  const readers = inputs.map(numberReader);
  const areExact = columns.map(({ bounds }) => addsExactly(bounds, rowCount));
  const totals = inputs.map(() => emptyTotals(size));
  const sizes =
    wantsSizes || columns.some(({ bounds }) => !bounds?.isComplete) ? new Int32Array(size) : undefined;
  const found = new FirstRows(
    size,
    digits.reduce((product, digit) => product * digit!.mostUsed, 1),
  );
  const noKeys = new Int32Array(BLOCK);
  inBlocks(rowCount, (start, end) => {
    let codes: Int32Array | undefined;
    let unit = 1;
    for (const digit of digits as Digit[]) {
      codes = digit.add(codes, unit, start, end);
      unit *= digit.size;
    }
    codes ??= noKeys;
    const length = end - start;
    found.look(codes, length, start);
    if (sizes) tally(codes, sizes, 0, length);
    for (let i = 0; i < totals.length; i++)
      addRows(totals[i], areExact[i], readers[i](start, end), codes, 0, length);
  });
  return { order: found.codes, sizes, firstRows: found.rows, totals };
}

function digitOf(view: ColumnView): Digit | undefined {
  const column = view.source as NumberColumn | TextColumn;
  const packed = new Int32Array(BLOCK);
  if (column.kind === 'text') {
    const { size } = column.dictionary;
    const { rows } = view;
    return {
      size,
      mostUsed: column.isComplete ? size - 1 : size,
      add(lows, unit, start, end) {
        if (rows) copyIntegers(column.codes, rows.subarray(start, end), 0, packed, 0, end - start);
        const codes = rows ? packed : column.codes.subarray(start, end);
        if (!lows) return codes;
        addCodes(lows, codes, unit, packed, 0, end - start);
        return packed;
      },
    };
  }
  const wholes = column.bounds && wholesOf(column.bounds);
  if (!wholes) return undefined;
  const read = numberReader(view);
  const zeros = new Int32Array(BLOCK);
  return {
    size: wholes.size,
    mostUsed: wholes.size,
    add(lows, unit, start, end) {
      addWholes(lows ?? zeros, read(start, end), wholes.least, wholes.missing, unit, packed, 0, end - start);
      return packed;
    },
  };
}

/** Reads a block of a view's numbers, which hold until the next block is read. */
function numberReader({ source, rows }: ColumnView): (start: number, end: number) => Float64Array {
  const { values } = source as NumberColumn;
  if (!rows) return (start, end) => values.subarray(start, end);
  const block = new Float64Array(BLOCK);
  return (start, end) => {
    copyNumbers(values, rows.subarray(start, end), block, 0, end - start);
    return block;
  };
}
