import type { FieldSubtype } from './field.js';
import type { Chosen, IfKnown, Made, Without } from './row-changes.js';
import type { IsNullable, IsOptional, Named, NameOf, SubtypeOf } from './row.js';

// The fields that `groupBy` and `aggregate` give. Expression text is not parsed here: its type is told from its
// outermost reducer in the plain cases, and is unknown in the rest.

type Counting = 'count' | 'count_distinct';
type Picking = 'min' | 'max' | 'first' | 'last' | 'mode';
type Numeric =
  | Counting
  | 'sum'
  | 'avg'
  | 'std'
  | 'stddev_samp'
  | 'var_pop'
  | 'var_samp'
  | 'median'
  | 'quantile'
  | 'mad'
  | 'product'
  | 'weighted_avg'
  | 'corr'
  | 'covar_pop'
  | 'covar_samp';

type AsResult<Subtype> = [Subtype] extends [never]
  ? FieldSubtype
  : Subtype extends 'numeric'
    ? 'continuous'
    : Subtype extends 'binned'
      ? 'categorical'
      : Subtype;

type Unfiltered<Text> = Text extends `${infer Call}) ${'FILTER' | 'filter'} (${infer Condition})`
  ? Condition extends `${string})${string}`
    ? Text
    : `${Call})`
  : Text;

type NotArithmetic = '<' | '>' | '=' | '||' | '::' | ` ${'in' | 'is' | 'like' | 'between'} `;

type ExpressionSubtype<F, Text extends string> =
  Lowercase<Text> extends `${Picking}(${string})`
    ? Text extends `${string}(${infer Name})`
      ? AsResult<SubtypeOf<Named<F, Name extends `"${infer Quoted}"` ? Quoted : Name>>>
      : FieldSubtype
    : Lowercase<Text> extends `${Numeric}(${string}`
      ? Lowercase<Text> extends `${string}${NotArithmetic}${string}`
        ? FieldSubtype
        : 'continuous'
      : FieldSubtype;

/** The subtype of an expression over many rows, or of a reducer function's results. */
export type ResultSubtype<F, Given> = Given extends string
  ? ExpressionSubtype<F, Unfiltered<Given> & string>
  : Given extends readonly unknown[] | ((...values: never) => unknown)
    ? 'continuous'
    : FieldSubtype;

/** One field for each named result. */
export type Results<F, Given> = {
  [Name in keyof Given]: Made<`${Name & (string | number)}`, ResultSubtype<F, Given[Name]>>;
}[keyof Given];

type AsKey<F> = F extends unknown
  ? SubtypeOf<F> extends 'continuous'
    ? Made<NameOf<F>, 'numeric', IsNullable<F>, IsOptional<F>>
    : F
  : never;

export type Aggregated<F, Keys extends readonly unknown[], Given> = IfKnown<
  F,
  AsKey<Chosen<F, Keys>> | (string extends keyof Given ? Made<string> : Results<F, Given>)
>;

/** The reducers of `groupBy`, in any of their forms, as a union of `[field, reducer]`. */
type Pairs<Reducers> = Reducers extends readonly [string, unknown]
  ? Reducers
  : Reducers extends readonly (infer Pair)[]
    ? Pair
    : { [Name in keyof Reducers]-?: readonly [Name, Reducers[Name]] }[keyof Reducers];

type ReducedSubtype<F, Own, Reducer> = Reducer extends Picking
  ? AsResult<SubtypeOf<Own>>
  : Reducer extends Numeric
    ? 'continuous'
    : Reducer extends 'list'
      ? 'object'
      : Reducer extends `${string}(${string}` | object
        ? ResultSubtype<F, Reducer>
        : // A registered reducer gives numbers; a name that is not known may be a built-in one.
          string extends Reducer
          ? 'continuous' | AsResult<SubtypeOf<Own>>
          : 'continuous';

type Reduced<F, Pair> = Pair extends readonly [infer Name, infer Reducer]
  ? Made<Name, ReducedSubtype<F, Named<F, Name>, Reducer>>
  : never;

/** A field whose type is unknown may be a measure, and so may be there. */
type Measures<F> = F extends unknown
  ? SubtypeOf<F> extends 'continuous'
    ? Made<NameOf<F>, F extends { readonly defAggFn: 'list' } ? 'object' : 'continuous', true, IsOptional<F>>
    : 'continuous' extends SubtypeOf<F>
      ? Made<NameOf<F>, 'continuous', true, true>
      : never
  : never;

export type Grouped<F, Keys extends readonly unknown[], Reducers> = IfKnown<
  F,
  | AsKey<Chosen<F, Keys>>
  | Reduced<F, Pairs<Reducers>>
  | Measures<Without<F, Keys[number] | NameOf<Reduced<F, Pairs<Reducers>>>>>
>;
