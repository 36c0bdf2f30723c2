import { checkOptions } from '../arguments.js';
import type { DataModel } from '../model/data-model.js';
import { observe, perGroup, type ByOptions, type Counted, type PerGroup } from './observations.js';

export interface NumberMatrix extends Counted {
  /** The names of the columns. */
  fields: string[];
  /** A fresh array for each complete row. */
  data: number[][];
}

/** The complete rows of some fields as plain arrays of numbers, which matrix libraries take. */
export function toMatrix<const Options extends ByOptions = Record<never, never>>(
  model: DataModel,
  fields: readonly string[],
  options?: Options,
): PerGroup<NumberMatrix, Options> {
  const { by } = checkOptions<ByOptions>(options, ['by'], 'toMatrix');
  return perGroup(observe(model, fields, by, 'toMatrix'), by, ({ names, columns, n, omitted }) => ({
    fields: [...names],
    data: Array.from({ length: n }, (_, row) => columns.map((column) => column[row])),
    n,
    omitted,
  }));
}
