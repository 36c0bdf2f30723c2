import { buildColumn, numberColumn } from '../columns/column.js';
import { DataModel } from '../model/data-model.js';
import { placeLoaded } from '../model/root.js';
import { fieldOfType, type FieldSchema } from '../schema/field.js';

/** A figure on its way out: one that is not defined is missing. */
export function figure(value: number): number | null {
  return Number.isNaN(value) ? null : value;
}

/** Statistics do not add up, so `groupBy` averages them. */
export function figureField(name: string): FieldSchema {
  return { ...fieldOfType(name, 'number'), defAggFn: 'avg' };
}

/** A small root model: one field of labels, then some measures. */
export function labelledTable(
  label: string,
  labels: readonly string[],
  measures: readonly (readonly [name: string, values: ArrayLike<number>])[],
): DataModel {
  return new DataModel(
    placeLoaded({
      fields: [fieldOfType(label, 'text'), ...measures.map(([name]) => figureField(name))],
      columns: [
        buildColumn('text', labels.length, (row) => labels[row]),
        ...measures.map(([, values]) => numberColumn(Float64Array.from(values))),
      ],
      rowCount: labels.length,
      diagnostics: [],
    }),
  );
}
