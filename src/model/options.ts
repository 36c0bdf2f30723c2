import type { ComparisonOperator, LogicalOperator } from '../expression/conditions.js';
import type { ExpressionText } from '../expression/template.js';
import type { ConcatFields } from '../operators/concat.js';
import type { JoinType, JoinValidation } from '../operators/join/step.js';
import type { Collation } from '../operators/sort-keys.js';
import type { ReducerFunction } from '../reducers/reducer.js';

export type Row = Record<string, unknown>;

export type Operand = string | number | bigint | boolean | Date | null;

export type ConditionObject =
  | {
      readonly field: string;
      readonly operator: ComparisonOperator;
      readonly value: Operand | readonly Operand[] | undefined;
    }
  | { readonly operator: LogicalOperator; readonly conditions: readonly Declarative[] };

export type MatchObject = { readonly [field: string]: unknown };

/** A condition that is data, and so can be stored or run on a database. */
export type Declarative = ExpressionText | ConditionObject | MatchObject;

export type Condition = Declarative | ((row: Row, index: number) => unknown);

/** A row of field names, and then a row of values for each mark. */
export type Marks = readonly (readonly Operand[])[];

export interface DeriveOptions {
  /** Makes the parent hold the result, and list it in `getChildren()`, until it is disposed. */
  readonly saveChild?: boolean;
}

export type FilteringMode = 'normal' | 'inverse' | 'all';

export interface FilterOptions<Mode extends FilteringMode = FilteringMode> extends DeriveOptions {
  /** `inverse` gives what `normal` leaves out, and `all` gives `[normal, inverse]`. */
  readonly mode?: Mode;
}

export interface CalculateOptions extends DeriveOptions {
  /** Puts the field in place of the one with its name. */
  readonly replaceVar?: boolean;
  /** Calls the resolver, with `null`, for rows where an input is missing. */
  readonly callOnMissing?: boolean;
}

export type JoinKeys =
  | string
  | readonly string[]
  | { readonly left: string | readonly string[]; readonly right: string | readonly string[] };

export interface JoinOptions extends DeriveOptions {
  readonly on?: JoinKeys;
  /** Defaults to `inner`. */
  readonly type?: JoinType;
  /** A further test of each pair. An expression names fields as the result does. */
  readonly where?: Declarative | ((left: Row, right: Row) => unknown);
  /** Throws unless the keys are unique on each side called "one". */
  readonly validate?: JoinValidation;
  /** Added to a right field whose name the left has too. Defaults to `_right`. */
  readonly suffix?: string;
  /** Lets a missing key match a missing key. */
  readonly nullsMatch?: boolean;
}

export interface ConcatOptions extends DeriveOptions {
  /** Defaults to `same`, which refuses models whose fields differ. */
  readonly fields?: ConcatFields;
}

export type SortDirection = 'asc' | 'desc' | 'ASC' | 'DESC';

export type SortKey =
  | string
  | readonly [field: string, direction?: SortDirection]
  | readonly [field: string, compare: (a: never, b: never) => number]
  | readonly [field: string, groups: readonly [...fields: string[], compare: (a: never, b: never) => number]];

export interface SortOptions extends DeriveOptions {
  /** Where missing values go, in either direction. Defaults to `last`. */
  readonly nulls?: 'first' | 'last';
  /** Orders text for a language rather than by code point. */
  readonly collation?: Collation;
}

/** A reducer's name, an expression such as `'quantile(x, 0.9)'`, or a function of the group's values. */
export type ReducerChoice = ExpressionText | ReducerFunction;

export type NamedReducers =
  | { readonly [field: string]: ReducerChoice }
  | readonly (readonly [field: string, reducer: ReducerChoice])[]
  | readonly [field: string, reducer: ReducerChoice];

/** An expression over many rows, or field names and then a function of their values. */
export type Aggregation = ExpressionText | readonly [...fields: string[], reducer: ReducerFunction];
