import type { ReducerFunction } from '../reducers/reducer.js';
import { BUILT_IN_REDUCERS, reducerNamed, registerReducer } from '../reducers/registry.js';
import { STATS, type Stats } from '../reducers/stats.js';

export const FILTERING_MODES = Object.freeze({ NORMAL: 'normal', INVERSE: 'inverse', ALL: 'all' } as const);

export const COMPARISON_OPERATORS = Object.freeze({
  EQUAL: 'eq',
  NOT_EQUAL: 'neq',
  GREATER_THAN: 'gt',
  GREATER_THAN_EQUAL: 'gte',
  LESS_THAN: 'lt',
  LESS_THAN_EQUAL: 'lte',
  IN: 'in',
  NIN: 'nin',
} as const);

export const LOGICAL_OPERATORS = Object.freeze({ AND: 'and', OR: 'or', NOT: 'not' } as const);

export const AGGREGATION_FUNCTIONS = Object.freeze(
  Object.fromEntries(Array.from(BUILT_IN_REDUCERS.keys(), (name) => [name.toUpperCase(), name])),
) as { readonly [Name in keyof Stats as Uppercase<Name>]: Name };

/** The reducers that can be named in `defAggFn`, `groupBy` and expressions. There is one list for all models. */
export interface Reducers {
  /** Adds a reducer under a name, and returns the function that takes it away again. */
  register(name: string, reducer: ReducerFunction): () => void;
  /** The reducer with this name, as a function of arrays. */
  resolve<Name extends keyof Stats>(name: Name): Stats[Name];
  resolve(name: string): ReducerFunction;
}

export const REDUCERS = Object.freeze({
  register: registerReducer,
  resolve(name: string) {
    const reducer = reducerNamed(name);
    return reducer.callback ?? STATS[reducer.name as keyof Stats];
  },
}) as Reducers;
