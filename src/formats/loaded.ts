import type { Column } from '../columns/column.js';
import type { FieldSchema } from '../schema/field.js';

/** Something a reader guessed, renamed or set aside, so that none of it happens in silence. */
export interface Diagnostic {
  /** What it concerns, as a name that never changes, such as `'invalid'` or `'encoding'`. */
  readonly kind: string;
  readonly message: string;
  readonly field?: string;
  /** How many cells or rows it concerns. */
  readonly count?: number;
  /** The first few of them. `line` counts from 1: lines of a text, else rows of the data. */
  readonly samples?: readonly { readonly line: number; readonly value: string }[];
}

/** What every reader gives, and what a model is made from. */
export interface Loaded {
  /** In schema order. A time field carries the zone it was read in. */
  readonly fields: readonly FieldSchema[];
  /** One for each field; `undefined` where the field is computed from its formula. */
  readonly columns: readonly (Column | undefined)[];
  readonly rowCount: number;
  readonly diagnostics: readonly Diagnostic[];
}
