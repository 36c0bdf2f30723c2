import type { FieldDefinition } from '../schema/field.js';
import type { IsOpen, NameOf, Row } from '../schema/row.js';

// How a method learns the fields of its model, and returns the same class with other fields.
//
// A method is declared as `name<M extends Relation>(this: M, …): Derived<M, With<FieldsOf<M>, Made<…>>>`, and never
// mentions its class's own type parameter. That keeps every signature the same for all models, so whether one
// model type fits another depends on their rows alone. `Widened<M>` is for a result whose fields depend on the data.

/** A model class as a function from fields to a type: `model` is written in terms of `this['fields']`. */
export interface Kind {
  readonly fields: unknown;
  readonly model: unknown;
}

/** What the compiler alone knows of a model. */
export interface Shape<F> {
  readonly row: Row<F>;
  /** `object` takes this out of comparisons between models, while `FieldsOf` can still read it. */
  readonly fields: { readonly union: F } | object;
  /** With `-?` the compiler compares rows; without, it takes a union of fewer fields to fit one of more. */
  readonly byRows: { [Key in keyof F]-?: unknown } | object;
}

export interface Typed {
  readonly '~kind': Kind;
  readonly '~shape': { readonly row: unknown; readonly fields: object };
}

type Unwrapped<T> = T extends { readonly union: infer F } ? F : never;

export type FieldsOf<M extends Typed> = Unwrapped<M['~shape']['fields']>;

export type FieldName<M extends Typed> = NameOf<FieldsOf<M>>;

/** The type of a model's rows: `RowOf<typeof cars>`. */
export type RowOf<M extends Typed> = M['~shape']['row'];

/** A model of the same class as `M`, with the fields `F`. */
export type Derived<M extends Typed, F> = (M['~kind'] & {
  readonly fields: IsOpen<F> extends true ? FieldDefinition : F;
})['model'];

/** A model of the same class as `M`, whose fields are known only at run time. */
export type Widened<M extends Typed> = Derived<M, FieldDefinition>;
