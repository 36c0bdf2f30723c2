import type { Chosen, IfKnown, Made, Nullable, Unchosen, With, Without } from '../../schema/row-changes.js';
import type { Named, NameOf, SubtypeOf } from '../../schema/row.js';

// What each reshaping step does to the union of a model's fields.

/** A bare name stands for a field of this subtype. */
type Given<Field, Subtype = 'categorical'> = Field extends readonly (infer Each)[]
  ? Given<Each, Subtype>
  : Field extends string
    ? Made<Field, Subtype>
    : Field;

export type Folded<F, List extends readonly unknown[], Key, Value> = With<
  Unchosen<F, List>,
  Given<Key> | Given<Value, SubtypeOf<Named<F, List[number]>>>
>;

export type Unnested<F, Field, Index> = With<
  IfKnown<F, Without<F, Field extends { readonly name: infer Name } ? Name : Field>>,
  Given<Field> | Given<Index, 'numeric'>
>;

type AsKey<F> = F extends unknown
  ? SubtypeOf<F> extends 'continuous'
    ? Made<NameOf<F>, 'numeric'>
    : F
  : never;

export type Completed<F, List extends readonly unknown[]> = IfKnown<
  F,
  AsKey<Chosen<F, List>> | Nullable<Unchosen<F, List>>
>;

export type Assigned<F, Field> = With<F, Nullable<Given<Field>>>;
