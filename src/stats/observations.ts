import { numbersOf } from '../columns/column.js';
import { gatherNumbers, type RowIndex } from '../columns/gather.js';
import { fail, show, showAll } from '../errors.js';
import { intersect, maskPresent, rowsIn } from '../kernels/mask.js';
import { checkModel } from '../model/check-model.js';
import { DataModel } from '../model/data-model.js';
import { valueType } from '../schema/field.js';

// From a model to the complete rows of numbers that a statistic works on.

export interface ByOptions {
  /** Gives one result for each combination of these fields' values, in order of first appearance. */
  readonly by?: string | readonly string[];
}

/** How many rows a result rests on. */
export interface Counted {
  n: number;
  /** Rows left out because one of their inputs is missing. */
  omitted: number;
}

/** One result, or with `by`, one for each group along with the group's values. */
export type PerGroup<Result, Options> = Options extends { readonly by: string | readonly string[] }
  ? (Result & { group: Record<string, unknown> })[]
  : Result;

export interface Observations extends Counted {
  readonly model: DataModel;
  readonly names: string[];
  readonly columns: Float64Array[];
  /** Where the complete rows stand in `model`. */
  readonly rows: RowIndex;
  /** The values of the `by` fields. */
  readonly group: Record<string, unknown>;
  /** Names the group in a message, with a leading space. Empty when there are no groups. */
  readonly where: string;
}

/** The positions of one or more fields that hold numbers or booleans. */
export function numberPositions({ node: { schema } }: DataModel, fields: unknown, what: string): number[] {
  const positions = schema.positions(fields);
  if (positions.length === 0) fail('INVALID_ARGUMENT', `${what} needs at least one field.`);
  for (const field of positions.map((position) => schema.fields[position])) {
    if (['number', 'boolean'].includes(valueType(field))) continue;
    fail(
      'TYPE_MISMATCH',
      `${what} works on numbers, and field ${show(field.name)} is ${field.subtype}. Calculate a measure from it first.`,
    );
  }
  return positions;
}

/** Sizes whose squares, and sums of those, stay well inside the range of a float. */
const [SMALLEST, LARGEST] = [1e-70, 1e70];

/** Refuses values that would overflow or vanish on the way to a variance. */
export function checkRange(values: Float64Array, name: string, what: string): Float64Array {
  const size = values.reduce((most, value) => (Math.abs(value) > most ? Math.abs(value) : most), 0);
  if (size === 0 || (size >= SMALLEST && size <= LARGEST)) return values;
  return fail(
    'INVALID_VALUE',
    `${what} cannot use ${show(name)}, whose values reach a size of ${size}. Select the finite rows, or rescale the field.`,
  );
}

/** The observations of the whole model, or of each group. */
export function observe(
  model: DataModel,
  fields: unknown,
  by: ByOptions['by'],
  what: string,
): Observations[] {
  checkModel(model, what);
  const positions = numberPositions(model, fields, what);
  const { schema } = model.node;
  const names = positions.map((position) => schema.fields[position].name);
  const keys = schema.keyPositions(by ?? []).map((position) => schema.fields[position].name);
  return (keys.length > 0 ? model.splitByRow(keys) : [model]).map((part) => {
    const all = part.node.table.columns(positions);
    const rows = rowsIn(all.map(maskPresent).reduce(intersect));
    const group = keys.length > 0 ? part.project(keys).getRow(0) : {};
    return {
      model: part,
      names,
      columns: all.map((column, i) => checkRange(gatherNumbers(numbersOf(column), rows), names[i], what)),
      rows,
      n: rows.length,
      omitted: part.rowCount - rows.length,
      group,
      where: keys.length > 0 ? ` in the group ${showAll(keys.map((key) => group[key]))}` : '',
    };
  });
}

/** Computes a result once, or with `by` once for each group. */
export function perGroup<Result, Options>(
  groups: readonly Observations[],
  by: ByOptions['by'],
  compute: (observations: Observations) => Result,
): PerGroup<Result, Options> {
  const results =
    by === undefined ? compute(groups[0]) : groups.map((each) => ({ group: each.group, ...compute(each) }));
  return results as PerGroup<Result, Options>;
}

/** Refuses fields that do not vary, of which nothing can be estimated. */
export function checkVarying(
  names: readonly string[],
  columns: readonly Float64Array[],
  where: string,
): void {
  const constant = names.filter((_, i) => columns[i].every((value) => value === columns[i][0]));
  if (constant.length === 0) return;
  fail(
    'INVALID_VALUE',
    `${showAll(constant)} ${constant.length > 1 ? 'are' : 'is'} constant${where}. Use only fields that vary.`,
  );
}

/** The model with more measures, given for its complete rows and missing in the others. */
export function attach(
  { model, rows }: Observations,
  measures: readonly (readonly [string, ArrayLike<number>])[],
): DataModel {
  return measures.reduce((result, [name, values]) => {
    if (result.node.schema.exact(name) !== undefined) {
      fail(
        'DUPLICATE_FIELD',
        `The model already has a field ${show(name)}. Choose another name for the result.`,
      );
    }
    const cells = new Float64Array(model.rowCount).fill(NaN);
    rows.forEach((row, i) => (cells[row] = values[i]));
    return result.assign({ name, type: 'measure', defAggFn: 'avg' }, cells);
  }, model);
}
