import type { ValueType } from '../schema/field.js';
import type { Bounds } from './bounds.js';
import { DictionaryBuilder, type Dictionary } from './dictionary.js';

/** Numbers, times (epoch milliseconds) and booleans (0 and 1). NaN is missing. */
export interface NumberColumn {
  readonly kind: 'number';
  readonly values: Float64Array;
  /** Found while loading. Knowing them spares the hot loops a test of each value. */
  readonly bounds?: Readonly<Bounds>;
}

/** Text, as codes into a dictionary. Code 0 is missing. */
export interface TextColumn {
  readonly kind: 'text';
  readonly codes: Int32Array;
  readonly dictionary: Dictionary;
  /** True only if no cell is missing. Found while loading. */
  readonly isComplete?: boolean;
}

/** Lists, structs and geometry. `null` is missing. */
export interface ObjectColumn {
  readonly kind: 'object';
  readonly values: readonly unknown[];
}

/** Never written to once made: models share columns freely. */
export type Column = NumberColumn | TextColumn | ObjectColumn;

/** A comparable cell as it is stored: times and booleans are numbers. */
export type Stored = number | string | null;

export const numberColumn = (values: Float64Array, bounds?: Bounds): NumberColumn => ({
  kind: 'number',
  values,
  bounds,
});

export const textColumn = (codes: Int32Array, dictionary: Dictionary, isComplete = false): TextColumn => ({
  kind: 'text',
  codes,
  dictionary,
  isComplete,
});

export const objectColumn = (values: readonly unknown[]): ObjectColumn => ({ kind: 'object', values });

export function lengthOf(column: Column): number {
  return column.kind === 'text' ? column.codes.length : column.values.length;
}

/** The numbers of a column whose type is known to be number, time or boolean. */
export function numbersOf(column: Column): Float64Array {
  return (column as NumberColumn).values;
}

/** Builds a column from cells in stored form. `null` and `undefined` are missing. */
export function buildColumn(type: ValueType, length: number, cellAt: (row: number) => unknown): Column {
  if (type === 'object') return objectColumn(Array.from({ length }, (_, row) => cellAt(row) ?? null));
  if (type === 'text') {
    const dictionary = new DictionaryBuilder();
    const codes = new Int32Array(length);
    for (let row = 0; row < length; row++)
      codes[row] = dictionary.intern((cellAt(row) ?? null) as string | null);
    return textColumn(codes, dictionary.finish());
  }
  const values = new Float64Array(length);
  for (let row = 0; row < length; row++) values[row] = (cellAt(row) ?? NaN) as number;
  return numberColumn(values);
}

/** A column that holds one stored value in every row. */
export function constantColumn(type: ValueType, length: number, value: Stored): Column {
  if (type === 'object') return objectColumn(new Array<unknown>(length).fill(value));
  if (type !== 'text') return numberColumn(new Float64Array(length).fill((value ?? NaN) as number));
  const dictionary = new DictionaryBuilder();
  return textColumn(
    new Int32Array(length).fill(dictionary.intern(value as string | null)),
    dictionary.finish(),
  );
}
