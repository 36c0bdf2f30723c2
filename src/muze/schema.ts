import type { InvalidAwareTypes } from './invalid.js';

/** A cell as a model holds it. A time is epoch milliseconds. */
export type Cell = string | number | InvalidAwareTypes;

/** A field as the user writes it. Properties of the user's own are carried along. */
export interface FieldDefinition {
  name: string;
  type?: string;
  subtype?: string;
  as?: string;
  format?: string;
  defAggFn?: string;
  unit?: string;
  displayName?: string;
  description?: string;
  numberFormat?: (value: number) => unknown;
  bins?: number[];
  [own: string]: unknown;
}

/** A field as a model reports it. */
export interface FieldSchema extends FieldDefinition {
  type: string;
  subtype: string;
}

/** A field with its cells, in row order. */
export interface FieldData {
  readonly schema: FieldSchema;
  readonly cells: readonly Cell[];
}
