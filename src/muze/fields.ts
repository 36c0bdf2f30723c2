import { DateTimeFormatter } from './date-time-formatter.js';
import { isMarker } from './invalid.js';
import { FieldParser, NumberParser, RangeParser, TimeParser } from './parsers.js';
import type { Cell, FieldSchema } from './schema.js';

/** One field of a model: its definition and its cells. */
export class Field {
  readonly #schema: FieldSchema;
  readonly #cells: () => readonly Cell[];

  constructor(schema: FieldSchema, cells: () => readonly Cell[]) {
    this.#schema = schema;
    this.#cells = cells;
  }

  static parser(): FieldParser {
    return new FieldParser();
  }

  schema(): FieldSchema {
    return { ...this.#schema };
  }

  name(): string {
    return this.#schema.name;
  }

  type(): string {
    return this.#schema.type;
  }

  subtype(): string {
    return this.#schema.subtype;
  }

  description(): string | undefined {
    return this.#schema.description;
  }

  displayName(): string {
    return this.#schema.displayName ?? this.#schema.name;
  }

  data(): Cell[] {
    return [...this.#cells()];
  }

  formattedData(): Cell[] {
    return this.data();
  }

  /** The distinct values of a categorical field; the least and the greatest of any other. */
  domain(): Cell[] {
    return this.calculateDataDomain();
  }

  calculateDataDomain(): Cell[] {
    return [...new Set(this.#cells())];
  }
}

/** `[Infinity, -Infinity]` when there is no number. */
export function extent(cells: readonly Cell[]): [number, number] {
  let [least, greatest] = [Infinity, -Infinity];
  for (const cell of cells) {
    if (typeof cell !== 'number') continue;
    least = Math.min(least, cell);
    greatest = Math.max(greatest, cell);
  }
  return [least, greatest];
}

export class Dimension extends Field {}

export class Measure extends Field {
  static override parser(): FieldParser {
    return new NumberParser();
  }

  unit(): string | undefined {
    return this.schema().unit;
  }

  defAggFn(): string {
    return this.schema().defAggFn ?? 'sum';
  }

  numberFormat(): (value: number) => unknown {
    const { numberFormat } = this.schema();
    return typeof numberFormat === 'function' ? numberFormat : (value) => value;
  }

  override calculateDataDomain(): Cell[] {
    return extent(this.data());
  }
}

export class Temporal extends Dimension {
  static override parser(): FieldParser {
    return new TimeParser();
  }

  format(): string | undefined {
    return this.schema().format;
  }

  /** The least gap between two different times, in milliseconds; `null` when there are not two. */
  minimumConsecutiveDifference(): number | null {
    const times = [...new Set(this.data().filter((cell) => typeof cell === 'number'))].sort((a, b) => a - b);
    return times.length < 2 ? null : extent(times.slice(1).map((time, at) => time - times[at]))[0];
  }

  override formattedData(): Cell[] {
    const schema = this.schema();
    return this.data().map((cell) => shown(cell, schema));
  }

  override calculateDataDomain(): Cell[] {
    return extent(this.data());
  }
}

export class Binned extends Dimension {
  static override parser(): FieldParser {
    return new RangeParser();
  }

  /** The edges, rising. */
  bins(): number[] {
    return [...(this.schema().bins ?? [])];
  }

  override calculateDataDomain(): Cell[] {
    return extent(this.bins());
  }
}

/** A cell as people see it: a time with a format is text, and anything else is itself. */
export function shown(cell: Cell, { subtype, format }: FieldSchema): Cell {
  return subtype === 'temporal' && format && !isMarker(cell)
    ? DateTimeFormatter.formatAs(cell, format)
    : cell;
}
