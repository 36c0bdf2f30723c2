import type { FieldDefinition, FieldSubtype } from './field.js';
import type { IsNullable, IsOpen, IsOptional, Named, NameOf, SubtypeOf } from './row.js';

// What each operator does to the union of a model's fields. Each gives an open union when its input is one.

/** A field that an operator made. Its type is unknown when `Subtype` is left out. */
export type Made<Name, Subtype = FieldSubtype, Nullable = true, Optional = false> = true extends Optional
  ? { name: Name; subtype: Subtype; nullable: Nullable; optional: true }
  : { name: Name; subtype: Subtype; nullable: Nullable };

export type Nullable<F> = F extends unknown ? Made<NameOf<F>, SubtypeOf<F>, true, IsOptional<F>> : never;

export type Optional<F> = F extends unknown ? Made<NameOf<F>, SubtypeOf<F>, IsNullable<F>, true> : never;

export type Without<F, Name> = F extends unknown ? (NameOf<F> extends Name ? never : F) : never;

/** `Result`, unless one of `Inputs` is open. */
export type IfKnown<Inputs, Result> = IsOpen<Inputs> extends true ? FieldDefinition : Result;

/** Adds fields, each in place of any with its name. */
export type With<F, Added> = IfKnown<F | Added, Without<F, NameOf<Added>> | Added>;

export type IsUnion<T, Whole = T> = T extends unknown ? ([Whole] extends [T] ? false : true) : never;

/** The names that a list is sure to hold: not its patterns, nor an item that is one of several names. */
export type Certain<List, Found = never> = List extends readonly [infer First, ...infer Rest]
  ? Certain<Rest, Found | (IsUnion<First> extends false ? Extract<First, string> : never)>
  : Found;

type Possible<List extends readonly unknown[]> = [Extract<List[number], RegExp>] extends [never]
  ? List[number]
  : string;

type Doubtful<F, List extends readonly unknown[]> = Optional<
  Named<Without<F, Certain<List>>, Possible<List>>
>;

/** The fields that a list of names and patterns chooses. */
export type Chosen<F, List extends readonly unknown[]> = IfKnown<
  F,
  Named<F, Certain<List>> | Doubtful<F, List>
>;

export type Unchosen<F, List extends readonly unknown[]> = IfKnown<
  F,
  Without<F, Possible<List>> | Doubtful<F, List>
>;

type Called<F, Name> = Made<Name, SubtypeOf<F>, IsNullable<F>, IsOptional<F>>;

export type Renamed<F, Names> = IfKnown<
  F,
  F extends unknown ? (NameOf<F> extends keyof Names ? Called<F, Names[NameOf<F>]> : F) : never
>;

/** Refuses the keys of an object that name no field, which inference would otherwise let through. */
export type OnlyFields<F, Given> = [Given] extends [readonly unknown[]]
  ? unknown
  : IsOpen<F> extends true
    ? unknown
    : { readonly [Key in keyof Given]: Key extends NameOf<F> ? unknown : never };

type Items<T> = T extends readonly (infer Item)[] ? Item : T;

type Paired<Left, Right> = Left extends readonly [infer A, ...infer As]
  ? Right extends readonly [infer B, ...infer Bs]
    ? (A & B) | Paired<As, Bs>
    : never
  : Left extends readonly []
    ? never
    : Items<Left> & Items<Right>;

type Listed<T> = T extends string ? [T] : T;

/** The keys of a join that have one name on both sides, and so appear once. */
export type MergedKeys<On> = On extends { readonly left: infer Left; readonly right: infer Right }
  ? Paired<Listed<Left>, Listed<Right>>
  : Items<On>;

type Suffixed<F, Taken, Suffix extends string> = F extends unknown
  ? NameOf<F> extends Taken
    ? Called<F, string extends Suffix ? string : `${NameOf<F>}${Suffix}`>
    : F
  : never;

type Padded<F, Type, Side> = Type extends Side | 'full' ? Nullable<F> : F;

export type Joined<Left, Right, Merged, Type, Suffix extends string = '_right'> = [Type] extends [
  'semi' | 'anti',
]
  ? Left
  : true extends IsUnion<Type>
    ? FieldDefinition
    : IfKnown<
        Left | Right,
        | Padded<Left, Type, 'right'>
        | Padded<Suffixed<Without<Right, Merged>, NameOf<Left>, Suffix>, Type, 'left'>
      >;

/** Each field, made nullable unless the other model has it and refuses missing values too. */
type Matched<F, Other> = F extends unknown
  ? [IsNullable<FieldOr<Named<Other, NameOf<F>>>>] extends [false]
    ? F
    : Nullable<F>
  : never;

type FieldOr<F> = [F] extends [never] ? FieldDefinition : F;

/** The fields of one model's rows put after another's. */
export type Stacked<Left, Right, Fields = 'same'> = [Fields] extends ['same' | 'left']
  ? IfKnown<Left, Matched<Left, Right>>
  : true extends IsUnion<Fields>
    ? FieldDefinition
    : IfKnown<
        Left | Right,
        | (Fields extends 'all' ? Matched<Left, Right> : Matched<Named<Left, NameOf<Right>>, Right>)
        | (Fields extends 'common' ? never : Nullable<Without<Right, NameOf<Left>>>)
      >;
