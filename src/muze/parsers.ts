import { DateTimeFormatter } from './date-time-formatter.js';
import { InvalidAwareTypes } from './invalid.js';
import type { Cell } from './schema.js';

/** Turns raw values into the cells of one field. This one reads trimmed text. */
export class FieldParser {
  parse(value: unknown, _options?: { format?: string }): Cell {
    return InvalidAwareTypes.getInvalidType(value) ?? String(value).trim();
  }
}

const orNA = (value: number): Cell => (Number.isNaN(value) ? InvalidAwareTypes.NA : value);

export class NumberParser extends FieldParser {
  override parse(value: unknown): Cell {
    return InvalidAwareTypes.getInvalidType(value) ?? orNA(parseFloat(value as string));
  }
}

export class TimeParser extends FieldParser {
  #formatter?: DateTimeFormatter;

  override parse(value: unknown, { format }: { format?: string } = {}): Cell {
    const marker = InvalidAwareTypes.getInvalidType(value);
    if (marker) return marker;
    if (typeof value === 'number' || value instanceof Date) return orNA(+new Date(value));
    if (typeof value !== 'string') return InvalidAwareTypes.NA;
    if (!format) return orNA(+new Date(value));
    if (this.#formatter?.format !== format) this.#formatter = new DateTimeFormatter(format);
    return orNA(+this.#formatter.getNativeDate(value));
  }
}

export class RangeParser extends FieldParser {
  override parse(value: unknown): Cell {
    const edges = /^(-?\d+(?:\.\d+)?) *- *(-?\d+(?:\.\d+)?)$/.exec(String(value).trim());
    return (
      InvalidAwareTypes.getInvalidType(value) ?? (edges ? `${+edges[1]}-${+edges[2]}` : InvalidAwareTypes.NA)
    );
  }
}
