import type { ExpressionText } from '../expression/template.js';
import type { ReducerFunction } from '../reducers/reducer.js';
import type { FieldDefinition } from '../schema/field.js';
import type { DeriveOptions, Operand } from './options.js';

/** A field that a step fills: its definition, or only its name. */
export type NewField = string | FieldDefinition;

export interface FoldOptions<
  Folded extends string = string,
  Key = NewField | readonly NewField[],
  Value = NewField,
> extends DeriveOptions {
  /** The field, or fields, that say where a value came from. Defaults to a text field named `key`. */
  readonly key?: Key;
  /** Defaults to `value`. Given only a name, it has the properties that the folded fields share. */
  readonly value?: Value;
  /** For a folded field, its value in each key. Defaults to its name. */
  readonly categories?: { readonly [Name in Folded]?: Operand | readonly Operand[] };
  /** Makes no row for a missing cell. */
  readonly dropMissing?: boolean;
}

export interface PivotOptions<Name extends string = string> extends DeriveOptions {
  /** The field whose values become fields. */
  readonly key: Name;
  /** The field that fills the cells. With several, a result is named `category_field`. */
  readonly value: Name | readonly Name[];
  /** Defaults to the rule that `groupBy` would use. */
  readonly reducer?: ExpressionText | ReducerFunction;
  /** The values of `key` to make fields of. Defaults to those in the data, sorted. */
  readonly categories?: readonly Operand[];
  /** One for each category. Defaults to the categories as their field prints them. */
  readonly names?: readonly string[];
}

export interface UnnestOptions<Index extends string = string> extends DeriveOptions {
  /** Gives an empty or missing list one row, with a missing item. */
  readonly keepEmpty?: boolean;
  /** The name of a field to add, with each item's place in its list, from 0. */
  readonly index?: Index;
}

export type ImputeOptions<Name extends string = string> = DeriveOptions &
  (
    | { readonly value: NonNullable<Operand>; readonly reducer?: never; readonly by?: never }
    | { readonly value?: never; readonly reducer: string; readonly by?: Name | readonly Name[] }
  );

export interface CompleteOptions<Name extends string = string> extends DeriveOptions {
  /** Fields that count only in the combinations that the data has. */
  readonly by?: Name | readonly Name[];
  /** For a completed field, values to have besides those in the data. */
  readonly values?: { readonly [Each in Name]?: readonly Operand[] };
}

export interface SampleOptions extends DeriveOptions {
  /** A whole number. Without it one is drawn, and kept in the step. */
  readonly seed?: number;
}

export interface AssignOptions extends DeriveOptions {
  /** Puts the field in place of the one with its name. */
  readonly replaceVar?: boolean;
}
