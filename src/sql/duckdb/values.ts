import { DAY } from '../../values/zone.js';
import type { ValueType } from '../../schema/field.js';
import type { Sql } from '../dialect.js';

// The way from a result's cells, as the client decodes them, to plain JavaScript.

/** The client drops a byte order mark from the start of any text, so text that starts with one is sent with two. */
export function keepingByteOrderMarks(sql: Sql, types: readonly ValueType[]): Sql {
  const list = types.map((type, i) => {
    const cell = `#${i + 1}`;
    return type === 'text'
      ? `CASE WHEN unicode(${cell}) = 65279 THEN chr(65279) || ${cell} ELSE ${cell} END`
      : cell;
  });
  return `SELECT ${list.join(', ')} FROM (\n${sql}\n)`;
}

/** The parts of the client's classes, which are not imported since the client is not a dependency. */
interface Wrapped {
  readonly items?: readonly unknown[];
  readonly entries?: readonly { key: unknown; value: unknown }[] | Record<string, unknown>;
  readonly bytes?: Uint8Array;
  /** Only dates and timestamps have it. */
  readonly isFinite?: boolean;
  readonly days?: number;
  readonly seconds?: bigint;
  readonly millis?: bigint;
  readonly micros?: bigint;
  readonly nanos?: bigint;
  readonly value?: unknown;
  toDouble?(): number;
  toString(): string;
}

/** The cell of an object field, without the classes that the client wraps its parts in. */
export function plainValue(cell: unknown): unknown {
  if (typeof cell === 'bigint') return Number.isSafeInteger(Number(cell)) ? Number(cell) : cell;
  if (typeof cell !== 'object' || cell === null) return cell;
  const wrapped: Wrapped = cell;
  const { items, entries, bytes, isFinite } = wrapped;
  if (items) return items.map(plainValue);
  if (entries) {
    const pairs = Array.isArray(entries)
      ? (entries as { key: unknown; value: unknown }[]).map(
          ({ key, value }) => [keyText(key), value] as const,
        )
      : Object.entries(entries);
    return Object.fromEntries(pairs.map(([key, value]) => [key, plainValue(value)]));
  }
  if (isFinite !== undefined) return isFinite ? new Date(millisecondsIn(wrapped)) : null;
  if (wrapped.toDouble) return wrapped.toDouble();
  // A union or a variant.
  if ('value' in wrapped) return plainValue(wrapped.value);
  return bytes ?? wrapped.toString();
}

/** The client prints an instant on the host's clock. */
function keyText(key: unknown): string {
  const plain = plainValue(key);
  return plain instanceof Date ? plain.toJSON() : String(key);
}

/** Finer digits are cut, which before 1970 is downwards too. */
function millisecondsIn({ days, seconds, millis, micros, nanos }: Wrapped): number {
  if (days !== undefined) return days * DAY;
  if (seconds !== undefined) return Number(seconds) * 1000;
  if (millis !== undefined) return Number(millis);
  const ticks = nanos ?? micros! * 1000n;
  return Number(ticks / 1_000_000n) - (ticks % 1_000_000n < 0n ? 1 : 0);
}
