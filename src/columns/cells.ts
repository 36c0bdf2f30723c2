import type { ValueType } from '../schema/field.js';
import { inBlocks } from './blocks.js';
import { lengthOf, type Column } from './column.js';

// The way out of typed storage. Missing is `null` in every form.

export type CellReader = (row: number) => unknown;

/** Reads cells as they are stored: times and booleans are numbers. */
export function storedReader(column: Column): CellReader {
  if (column.kind === 'text') {
    const { codes } = column;
    const texts = column.dictionary.values;
    return (row) => texts[codes[row]];
  }
  if (column.kind === 'object') return (row) => column.values[row];
  const { values } = column;
  return (row) => {
    const value = values[row];
    return value === value ? value : null;
  };
}

/** Reads cells as arrays carry them: booleans are booleans, times are epoch milliseconds. */
export function arrayReader(column: Column, type: ValueType): CellReader {
  if (type !== 'boolean' || column.kind !== 'number') return storedReader(column);
  const { values } = column;
  return (row) => (Number.isNaN(values[row]) ? null : values[row] !== 0);
}

/** Reads cells as objects carry them: times are `Date`s. */
export function objectReader(column: Column, type: ValueType): CellReader {
  if (type !== 'time' || column.kind !== 'number') return arrayReader(column, type);
  const { values } = column;
  return (row) => (Number.isNaN(values[row]) ? null : new Date(values[row]));
}

/** A fresh array of a column's cells, as `arrayReader` gives them. */
export function toArray(column: Column, type: ValueType): unknown[] {
  const cells = new Array<unknown>(lengthOf(column));
  if (column.kind === 'text') {
    inBlocks(cells.length, (start, end) =>
      copyTexts(column.codes, column.dictionary.values, cells, start, end),
    );
  } else {
    const read = arrayReader(column, type);
    for (let row = 0; row < cells.length; row++) cells[row] = read(row);
  }
  return cells;
}

function copyTexts(
  codes: Int32Array,
  texts: readonly unknown[],
  cells: unknown[],
  row: number,
  end: number,
): void {
  for (; row + 4 <= end; row += 4) {
    cells[row] = texts[codes[row]];
    cells[row + 1] = texts[codes[row + 1]];
    cells[row + 2] = texts[codes[row + 2]];
    cells[row + 3] = texts[codes[row + 3]];
  }
  for (; row < end; row++) cells[row] = texts[codes[row]];
}

/** Returns a function that makes a fresh plain object of a row. Any name is safe, `__proto__` too. */
export function rowMaker(
  names: readonly string[],
  readers: readonly CellReader[],
): (row: number) => Record<string, unknown> {
  // Spreading copies the shape in one step, and makes `__proto__` an own key that assignment then finds.
  const blank: Record<string, unknown> = Object.fromEntries(names.map((name) => [name, null]));
  return (row) => {
    const object = { ...blank };
    for (let i = 0; i < names.length; i++) object[names[i]] = readers[i](row);
    return object;
  };
}
