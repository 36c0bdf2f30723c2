import type { Made, With } from '../../schema/row-changes.js';
import type { Results } from '../../schema/row-summaries.js';

type Ranking = 'row_number' | 'rank' | 'dense_rank' | 'percent_rank' | 'cume_dist' | 'ntile';

/** A call of a reducer that has the same type as a window function's. */
type AsReducer<Text> = Text extends `${Ranking}(${infer Rest}`
  ? `count(${Rest}`
  : Text extends `${'lag' | 'lead' | 'fill_down' | 'fill_up'}(${infer Rest}`
    ? `first(${Rest}`
    : Text;

/** The fields after `window`. */
export type Windowed<F, Given> = With<
  F,
  string extends keyof Given ? Made<string> : Results<F, { [Name in keyof Given]: AsReducer<Given[Name]> }>
>;
