import { ID_NAME } from './constants.js';
import { fieldOf } from './field-types.js';
import { shown, type Field } from './fields.js';
import type { Frame, Slot } from './frame.js';
import { isMarker } from './invalid.js';
import type { Cell, FieldSchema } from './schema.js';

export const ID_SCHEMA: FieldSchema = { name: ID_NAME, type: 'dimension', subtype: '__id' };

/** A cell as a predicate gets it. */
export class Value {
  /** What is stored: epoch milliseconds for a time. */
  readonly internalValue: Cell;
  readonly field: Field | undefined;
  readonly #schema: FieldSchema;

  /** @internal */
  constructor(cell: Cell, schema: FieldSchema, field?: Field) {
    this.internalValue = cell;
    this.field = field;
    this.#schema = schema;
  }

  /** The cell; for a time with a `format`, its text. */
  get value(): Cell {
    return shown(this.internalValue, this.#schema);
  }

  /** As `value`, but a measure goes through its `numberFormat`. */
  get formattedValue(): unknown {
    const [{ type, numberFormat }, cell] = [this.#schema, this.internalValue];
    return type === 'measure' && typeof numberFormat === 'function' && !isMarker(cell)
      ? numberFormat(cell as number)
      : this.value;
  }

  valueOf(): Cell {
    return this.value;
  }

  toString(): string {
    return String(this.value);
  }
}

export type Row = Record<string, Value>;

/** Makes the row at a position, for a callback to keep if it likes. */
export function rowReader(frame: Frame, slots: readonly Slot[], withId = false): (position: number) => Row {
  const columns = frame
    .fields(slots)
    .map(({ schema, cells }) => ({ schema, cells, field: fieldOf(schema, () => cells) }));
  const ids = withId ? frame.ids() : undefined;
  return (at) => {
    const entries = columns.map(
      ({ schema, cells, field }) => [schema.name, new Value(cells[at], schema, field)] as const,
    );
    if (ids) entries.push([ID_NAME, new Value(ids[at] as unknown as Cell, ID_SCHEMA)]);
    return Object.fromEntries(entries);
  };
}
