import { checkFlag, checkOptions, checkText } from '../arguments.js';
import { buildColumn } from '../columns/column.js';
import { DataModel } from '../model/data-model.js';
import { placeLoaded } from '../model/root.js';
import { storedReader } from '../columns/cells.js';
import { checkLimit } from '../limits.js';
import { storedField } from '../operators/engine/model-field.js';
import { keyField } from '../operators/grain/summary.js';
import { fieldOfType, valueType } from '../schema/field.js';
import { Schema } from '../schema/schema.js';
import { comoment, pearson } from './moments.js';
import { observe, type ByOptions } from './observations.js';
import { figureField } from './results.js';

export interface MatrixOptions extends ByOptions {
  /** The name of the field that labels the rows. Defaults to `field`. */
  readonly key?: string;
}

export interface CovarianceOptions extends MatrixOptions {
  /** Divides by n - 1 rather than n. */
  readonly sample?: boolean;
}

/** Pearson's r of every pair of fields. `getDiagnostics()` of the result counts the rows left out. */
export function correlationMatrix(
  model: DataModel,
  fields: readonly string[],
  options?: MatrixOptions,
): DataModel {
  const checked = checkOptions(options, ['by', 'key'], 'correlationMatrix');
  return matrixOf(model, fields, checked, 'correlationMatrix', (sums, i, j) =>
    pearson(sums[i][j], sums[i][i], sums[j][j]),
  );
}

/** The covariance of every pair of fields. `getDiagnostics()` of the result counts the rows left out. */
export function covarianceMatrix(
  model: DataModel,
  fields: readonly string[],
  options?: CovarianceOptions,
): DataModel {
  const checked = checkOptions(options, ['by', 'key', 'sample'], 'covarianceMatrix');
  const lost = +checkFlag(checked.sample, 'sample');
  return matrixOf(model, fields, checked, 'covarianceMatrix', (sums, i, j, n) =>
    n > lost ? sums[i][j] / (n - lost) : NaN,
  );
}

/** A square for each group, one under another. `cell` gets the comoments of every pair. */
function matrixOf(
  model: DataModel,
  fields: readonly string[],
  { by, key = 'field' }: MatrixOptions,
  what: string,
  cell: (sums: readonly number[][], i: number, j: number, n: number) => number,
): DataModel {
  const groups = observe(model, fields, by, what);
  const { schema, settings } = model.node;
  const names = schema.positions(fields).map((position) => schema.fields[position].name);
  const keys = schema.positions(by ?? []);
  const result = new Schema(
    [
      ...keys.map((position) => storedField(keyField(schema.fields[position]))),
      fieldOfType(checkText(key, 'key'), 'text'),
      ...names.map(figureField),
    ],
    'Name the field of labels with the option key, and keep the fields of by out of the matrix.',
  );
  const size = names.length;
  checkLimit(settings.limits, 'rows', groups.length * size, `The result of ${what}`);
  const rows = groups.flatMap(({ model: part, columns, n }) => {
    const lower = columns.map((xs, i) => columns.slice(0, i + 1).map((ys) => comoment(xs, ys)));
    const sums = names.map((_, i) => names.map((_, j) => lower[Math.max(i, j)][Math.min(i, j)]));
    const group = part.node.table
      .slice(0, 1)
      .columns(keys)
      .map((column) => storedReader(column)(0));
    return names.map((name, i) => [...group, name, ...names.map((_, j) => cell(sums, i, j, n))]);
  });
  const loaded = {
    fields: result.fields,
    columns: result.fields.map((field, at) =>
      buildColumn(valueType(field), rows.length, (row) => rows[row][at]),
    ),
    rowCount: rows.length,
    diagnostics: groups
      .filter(({ omitted }) => omitted > 0)
      .map(({ omitted, n, where }) => ({
        kind: 'omitted',
        count: omitted,
        message: `${what} left out ${omitted} of ${omitted + n} rows${where} for a missing value.`,
      })),
  };
  return new DataModel(placeLoaded(loaded, { limits: settings.limits }));
}
