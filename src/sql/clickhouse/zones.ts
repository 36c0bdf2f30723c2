import { DAY, findChange, offsetsOf } from '../../values/zone.js';
import { quotient } from '../compile/calendar.js';
import type { SqlFunction } from '../dialect.js';
import { strict } from './nulls.js';
import { literal } from './quoting.js';
import type { Release } from './release.js';

const HOUR = 3_600_000;
const WEEK = 7 * DAY;
/** On the first day, a clock west of Greenwich still shows the year before. */
const yearsFrom = (first: number, last: number): number[] => [Date.UTC(first, 0, 2), Date.UTC(last, 11, 31)];
const KNOWN_TO_NEW = yearsFrom(1900, 2299);
const KNOWN_TO_OLD = yearsFrom(1970, 2037);

const trusted = new Map<string, number[]>();

/** Old servers are right only about a change of one hour, on the hour, away from midnight. So: since the last other. */
function trustedOnOld(zone: string): number[] {
  if (trusted.has(zone)) return trusted.get(zone)!;
  const offsetAt = offsetsOf(zone);
  const [first, last] = KNOWN_TO_OLD;
  let from = first;
  for (let ms = last; ms > first && from === first; ms -= WEEK) {
    const [before, after] = [offsetAt(ms - WEEK), offsetAt(ms)];
    if (before === after) continue;
    const change = findChange(offsetAt, ms - WEEK, ms);
    const isPlain = (offset: number): boolean =>
      (change + offset) % HOUR === 0 && (change + offset) % DAY !== 0;
    if (Math.abs(after - before) !== HOUR || !isPlain(before) || !isPlain(after)) from = change + 2 * DAY;
  }
  return trusted.set(zone, [from, last]).get(zone)!;
}

/** Outside the times that it knows, a server would give a wrong offset in silence. */
export const zoneOffset =
  ({ name, old }: Release): SqlFunction =>
  ([ms, quoted], writer) => {
    // A zone's name has nothing that is escaped.
    const zone = quoted.slice(1, -1);
    const [first, last] = old ? trustedOnOld(zone) : KNOWN_TO_NEW;
    const [from, to] = [first, last].map((end) => new Date(end).toISOString().slice(0, 10));
    const known = writer.check(
      ms,
      `(abs(${ms} - ${literal((first + last) / 2, 'time')}) > ${(last - first) / 2})`,
      `${name} knows the time zone "${zone}" only from ${from} to ${to}. Select times in that range, or use UTC.`,
    );
    const seconds = writer.let(quotient(writer, `ifNull(${known}, ${literal(first, 'time')})`, 1000));
    const offset = old
      ? `toUInt32(toDateTime(toString(toDateTime(toUInt32(${seconds})), ${quoted}), 'UTC')) - ${seconds}`
      : `timeZoneOffset(toDateTime64(${seconds}, 0, ${quoted}))`;
    return strict([ms], `(${offset}) * 1000.0`);
  };
