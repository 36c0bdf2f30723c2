import { checkFunction, isPlainObject } from '../arguments.js';
import { fail, show, showAll } from '../errors.js';
import { DateTimeFormatter } from './date-time-formatter.js';
import { InvalidAwareTypes, isMissing } from './invalid.js';
import type { Cell, FieldDefinition, FieldSchema } from './schema.js';

/** Turns raw values into the cells of one field. This one reads trimmed text. */
export class FieldParser {
  parse(value: unknown, _options?: { format?: string }): Cell {
    return InvalidAwareTypes.getInvalidType(value) ?? String(value).trim();
  }
}

const orMissing = (value: number): Cell => (Number.isNaN(value) ? InvalidAwareTypes.NA : value);

class NumberParser extends FieldParser {
  override parse(value: unknown): Cell {
    return InvalidAwareTypes.getInvalidType(value) ?? orMissing(parseFloat(value as string));
  }
}

class TimeParser extends FieldParser {
  #formatter?: DateTimeFormatter;

  override parse(value: unknown, { format }: { format?: string } = {}): Cell {
    const marker = InvalidAwareTypes.getInvalidType(value);
    if (marker) return marker;
    if (typeof value === 'number' || value instanceof Date) return orMissing(+new Date(value));
    if (typeof value !== 'string') return InvalidAwareTypes.NA;
    if (!format) return orMissing(+new Date(value));
    if (this.#formatter?.format !== format) this.#formatter = new DateTimeFormatter(format);
    return orMissing(+this.#formatter.getNativeDate(value));
  }
}

class RangeParser extends FieldParser {
  override parse(value: unknown): Cell {
    const edges = /^(-?\d+(?:\.\d+)?) *- *(-?\d+(?:\.\d+)?)$/.exec(String(value).trim());
    return (
      InvalidAwareTypes.getInvalidType(value) ?? (edges ? `${+edges[1]}-${+edges[2]}` : InvalidAwareTypes.NA)
    );
  }
}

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

const numbersIn = (field: Field): number[] => field.data().filter((cell) => typeof cell === 'number');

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
    const times = [...new Set(numbersIn(this))].sort((a, b) => a - b);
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
  return subtype === 'temporal' && format && !isMissing(cell)
    ? DateTimeFormatter.formatAs(cell, format)
    : cell;
}

const classes = new Map<string, typeof Field>([
  ['categorical', Dimension],
  ['temporal', Temporal],
  ['binned', Binned],
  ['continuous', Measure],
]);

/** The class of field for each subtype. */
export interface FieldTypes {
  /** Adds a subtype. Its class extends `Dimension` or `Measure`, and its `parser()` reads the cells. */
  registerFieldType(subtype: string, type: typeof Field): FieldTypes;
  has(subtype: string): boolean;
  get(subtype: string): typeof Field | undefined;
}

export const FIELD_TYPES: FieldTypes = {
  registerFieldType(subtype, type) {
    classes.set(subtype, checkFunction(type, 'The class of a field type'));
    return FIELD_TYPES;
  },
  has: (subtype) => classes.has(subtype),
  get: (subtype) => classes.get(subtype),
};

/** A checked copy of a definition, with its type and subtype filled in. */
export function completeField(definition: FieldDefinition): FieldSchema {
  if (!isPlainObject(definition) || typeof definition.name !== 'string') {
    fail(
      'INVALID_SCHEMA',
      `A field is an object with a text name, such as { name: 'Origin' }, not ${show(definition)}.`,
    );
  }
  const type = definition.type || 'dimension';
  const subtype = definition.subtype || (type === 'measure' ? 'continuous' : 'categorical');
  if (type !== 'measure' && type !== 'dimension') {
    fail(
      'INVALID_SCHEMA',
      `Field ${show(definition.name)} cannot have type ${show(type)}. Use "dimension" or "measure".`,
    );
  }
  if (!classes.has(subtype)) {
    fail(
      'INVALID_SCHEMA',
      `Field ${show(definition.name)} cannot have subtype ${show(subtype)}. Use one of ${showAll([...classes.keys()])}.`,
    );
  }
  return { ...definition, type, subtype };
}

export function parseCells(values: readonly unknown[], schema: FieldSchema): Cell[] {
  const parser = classes.get(schema.subtype)!.parser();
  const options = { format: schema.format };
  return Array.from(values, (value) => parser.parse(value, options));
}

export function fieldOf(schema: FieldSchema, cells: () => readonly Cell[]): Field {
  return new (classes.get(schema.subtype)!)(schema, cells);
}
