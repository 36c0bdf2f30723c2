import type { Column } from '../columns/column.js';
import type { Grouping } from '../kernels/groups.js';
import type { ValueType } from '../schema/field.js';

/** What a call of an aggregate or window function must look like. */
export interface Signature {
  readonly name: string;
  /**
   * What each argument may be. `ordered` is anything but objects; `same` has the type of the first argument.
   * `fraction` and `count` are constants: a number from 0 to 1, and a whole number.
   */
  readonly takes: readonly ('number' | 'ordered' | 'any' | 'same' | 'fraction' | 'count')[];
  /** How many arguments must be given; all of them when absent. */
  readonly needs?: number;
  /** Whether the last entry of `takes` may repeat. */
  readonly repeats?: boolean;
  /** `same` is the type of the first argument. */
  readonly gives: ValueType | 'same';
}

/** Turns the rows of each group into one value, skipping missing values. */
export interface Reducer extends Signature {
  /** Whether the result is in the input's unit, and so keeps its unit and number format. */
  readonly keepsUnit?: boolean;
  /** The user's own function, when that is what runs. */
  readonly callback?: ReducerFunction;
  /** One cell for each group. `inputs` leaves out constant arguments; a `fraction` comes on its own. */
  reduce(inputs: readonly Column[], grouping: Grouping, call: ReducerCall): Column;
}

export interface ReducerCall {
  readonly types: readonly ValueType[];
  readonly fraction: number;
}

/**
 * A reducer of the user's own. It gets one array for each field, without the rows where any of them is
 * missing, and is not called for a group that has no values.
 */
export type ReducerFunction<Value = number> = (...values: Value[][]) => number | null | undefined;
