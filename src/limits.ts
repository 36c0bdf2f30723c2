import { checkCount, checkOptions } from './arguments.js';
import { fail } from './errors.js';

/** Ceilings that turn a runaway job into an error before it takes the memory. */
export interface Limits {
  /** Rows in a model or a result. */
  readonly rows: number;
  /** Fields in a model. */
  readonly fields: number;
  /** Bins made by one `bin` call. */
  readonly bins: number;
  /** Nesting of an expression or a JSON value. */
  readonly depth: number;
  /** Bytes in one cell. */
  readonly cellBytes: number;
  /** Bytes of one input after decompression. */
  readonly decompressedBytes: number;
}

export const DEFAULT_LIMITS: Limits = {
  rows: 100_000_000,
  fields: 20_000,
  bins: 1_000_000,
  depth: 256,
  cellBytes: 64 * 2 ** 20,
  decompressedBytes: 4 * 2 ** 30,
};

const UNITS: Record<keyof Limits, string> = {
  rows: 'rows',
  fields: 'fields',
  bins: 'bins',
  depth: 'levels of nesting',
  cellBytes: 'bytes in one cell',
  decompressedBytes: 'bytes after decompression',
};

/** The defaults, with the caller's `limits` option laid over them. */
export function resolveLimits(overrides?: Partial<Limits>): Limits {
  if (overrides === undefined) return DEFAULT_LIMITS;
  const limits: Record<keyof Limits, number> = { ...DEFAULT_LIMITS };
  const names = Object.keys(limits) as (keyof Limits)[];
  checkOptions(overrides, names, 'limits');
  for (const name of names) {
    const value = overrides[name];
    if (value !== undefined)
      limits[name] = value === Infinity ? value : checkCount(value, `limits.${name}`, 1);
  }
  return limits;
}

/** Throws when `amount` is past a limit. `what` starts the message: 'The join'. */
export function checkLimit(limits: Limits, name: keyof Limits, amount: number, what: string): void {
  if (amount <= limits[name]) return;
  fail(
    'LIMIT_EXCEEDED',
    `${what} needs ${amount.toLocaleString('en-US')} ${UNITS[name]}, and the limit is ` +
      `${limits[name].toLocaleString('en-US')}. Ask for less, or load the data with a higher limits.${name}.`,
  );
}
