import { inBlocks } from './blocks.js';
import { numberColumn, objectColumn, textColumn, type Column, type TextColumn } from './column.js';
import { Dictionary } from './dictionary.js';

/** Row positions, in the order wanted. -1 stands for a row of missing values. */
export type RowIndex = Int32Array;

/** The positions from `start` up to, but not including, `end`. */
export function rowRange(start: number, end: number): RowIndex {
  const rows = new Int32Array(Math.max(0, end - start));
  inBlocks(rows.length, (from, to) => countUp(rows, start, from, to));
  return rows;
}

function countUp(rows: RowIndex, first: number, i: number, end: number): void {
  for (; i < end; i++) rows[i] = first + i;
}

/** As `includes`, which takes three times as long on a typed array. */
export function holds(integers: Int32Array, wanted: number): boolean {
  return integers.indexOf(wanted) >= 0;
}

/** Copies the cells at `rows` into a new column. Text keeps its dictionary. */
export function gather(column: Column, rows: RowIndex): Column {
  if (column.kind === 'object')
    return objectColumn(Array.from(rows, (row) => (row < 0 ? null : column.values[row])));
  const wasComplete = column.kind === 'text' ? column.isComplete : column.bounds?.isComplete;
  const isComplete = !!wasComplete && !holds(rows, -1);
  return column.kind === 'text'
    ? textColumn(gatherIntegers(column.codes, rows, 0), column.dictionary, isComplete)
    : numberColumn(gatherNumbers(column.values, rows), column.bounds && { ...column.bounds, isComplete });
}

export function gatherNumbers(values: Float64Array, rows: RowIndex): Float64Array {
  const out = new Float64Array(rows.length);
  inBlocks(rows.length, (start, end) => copyNumbers(values, rows, out, start, end));
  return out;
}

export function gatherIntegers(values: Int32Array, rows: RowIndex, missing: number): Int32Array {
  const out = new Int32Array(rows.length);
  inBlocks(rows.length, (start, end) => copyIntegers(values, rows, missing, out, start, end));
  return out;
}

// These two are kept apart because a loop that has seen two kinds of array is slower on both.

export function copyNumbers(
  values: Float64Array,
  rows: RowIndex,
  out: Float64Array,
  i: number,
  end: number,
): void {
  for (; i + 4 <= end; i += 4) {
    const a = rows[i];
    const b = rows[i + 1];
    const c = rows[i + 2];
    const d = rows[i + 3];
    if ((a | b | c | d) < 0) break;
    out[i] = values[a];
    out[i + 1] = values[b];
    out[i + 2] = values[c];
    out[i + 3] = values[d];
  }
  for (; i < end; i++) out[i] = rows[i] < 0 ? NaN : values[rows[i]];
}

export function copyIntegers(
  values: Int32Array,
  rows: RowIndex,
  missing: number,
  out: Int32Array,
  i: number,
  end: number,
): void {
  for (; i + 4 <= end; i += 4) {
    const a = rows[i];
    const b = rows[i + 1];
    const c = rows[i + 2];
    const d = rows[i + 3];
    if ((a | b | c | d) < 0) break;
    out[i] = values[a];
    out[i + 1] = values[b];
    out[i + 2] = values[c];
    out[i + 3] = values[d];
  }
  for (; i < end; i++) out[i] = rows[i] < 0 ? missing : values[rows[i]];
}

/** The same cells over a dictionary of only the texts they use. */
export function compactText({ codes, dictionary }: TextColumn): TextColumn {
  const recoded = new Int32Array(dictionary.size);
  const texts: (string | null)[] = [null];
  const out = new Int32Array(codes.length);
  for (let i = 0; i < codes.length; i++) {
    const code = codes[i];
    if (code !== 0) out[i] = recoded[code] ||= texts.push(dictionary.values[code]) - 1;
  }
  return textColumn(out, new Dictionary(texts));
}

/** For work done once per dictionary entry: sheds unused entries when they outnumber the rows. */
export function trimText(column: TextColumn): TextColumn {
  return column.dictionary.size > column.codes.length + 1 ? compactText(column) : column;
}
