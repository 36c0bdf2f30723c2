import { numberColumn, objectColumn, textColumn, type Column, type TextColumn } from './column.js';
import { Dictionary } from './dictionary.js';

/** Row positions, in the order wanted. -1 stands for a row of missing values. */
export type RowIndex = Int32Array;

/** The positions from `start` up to, but not including, `end`. */
export function rowRange(start: number, end: number): RowIndex {
  const rows = new Int32Array(Math.max(0, end - start));
  for (let i = 0; i < rows.length; i++) rows[i] = start + i;
  return rows;
}

/** Copies the cells at `rows` into a new column. Text keeps its dictionary. */
export function gather(column: Column, rows: RowIndex): Column {
  if (column.kind === 'number') return numberColumn(gatherNumbers(column.values, rows));
  if (column.kind === 'text') return textColumn(gatherIntegers(column.codes, rows, 0), column.dictionary);
  return objectColumn(Array.from(rows, (row) => (row < 0 ? null : column.values[row])));
}

export function gatherNumbers(values: Float64Array, rows: RowIndex): Float64Array {
  const out = new Float64Array(rows.length);
  for (let i = 0; i < rows.length; i++) {
    const row = rows[i];
    out[i] = row < 0 ? NaN : values[row];
  }
  return out;
}

export function gatherIntegers(values: Int32Array, rows: RowIndex, missing: number): Int32Array {
  const out = new Int32Array(rows.length);
  for (let i = 0; i < rows.length; i++) {
    const row = rows[i];
    out[i] = row < 0 ? missing : values[row];
  }
  return out;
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
