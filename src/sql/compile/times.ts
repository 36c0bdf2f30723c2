import { TIME_PARTS, unitOf } from '../../expression/functions/time.js';
import type { Call } from '../../expression/term.js';
import { LENGTHS, MONTHS, type TimeUnit } from '../../values/calendar.js';
import { DAY, LAST_TIME } from '../../values/zone.js';
import type { Sql, Writer } from '../dialect.js';
import { fromWall, monthIndex, monthStart, periodStart, quotient, remainder, toWall } from './calendar.js';
import { onlyIf } from './functions.js';

type TimeFunction = (writer: Writer, args: readonly Sql[], call: Call, zone?: string) => Sql;

/** Whole milliseconds, or missing for a number that no `Date` can hold. */
export function wholeTime(writer: Writer, number: Sql): Sql {
  const ms = writer.let(number);
  return onlyIf(
    writer,
    `(${writer.call('abs', ms)} <= ${writer.literal(LAST_TIME)})`,
    writer.call('floor', ms),
  );
}

/** A part of a wall time, by one of the names that `date_part` takes. */
export function partOf(writer: Writer, part: string, wall: Sql): Sql {
  const other = (name: string, time = wall): Sql => partOf(writer, name, time);
  const within = (count: Sql, cycle: number): Sql => remainder(writer, writer.let(count), cycle);
  const daysSince = (start: Sql): Sql => `(${quotient(writer, `(${wall} - ${start})`, DAY)} + 1)`;
  const month = (): Sql => monthIndex(writer, wall);
  // An ISO week belongs to the year of its Thursday.
  const thursday = (): Sql => writer.let(`(${wall} + (4 - ${other('isodow')}) * ${DAY})`);
  const parts: Record<string, () => Sql> = {
    year: () => quotient(writer, month(), 12),
    quarter: () => `(${quotient(writer, within(month(), 12), 3)} + 1)`,
    month: () => `(${within(month(), 12)} + 1)`,
    week: () => quotient(writer, `(${other('dayofyear', thursday())} + 6)`, 7),
    day: () => daysSince(monthStart(writer, month())),
    hour: () => within(quotient(writer, wall, LENGTHS.hour), 24),
    minute: () => within(quotient(writer, wall, LENGTHS.minute), 60),
    second: () => within(quotient(writer, wall, LENGTHS.second), 60),
    dayofweek: () => within(`(${quotient(writer, wall, DAY)} + 4)`, 7),
    dayofyear: () => daysSince(monthStart(writer, `(12 * ${other('year')})`)),
    isodow: () => `(${within(`(${quotient(writer, wall, DAY)} + 3)`, 7)} + 1)`,
    isoyear: () => other('year', thursday()),
  };
  return parts[part]();
}

/** Midnight UTC of a year, month and day, or missing for an impossible date. */
export function makeDate(writer: Writer, parts: readonly Sql[]): Sql {
  const [year, month, day] = parts;
  const index = writer.let(`(12 * ${year} + ${month} - 1)`);
  const ms = writer.let(`(${monthStart(writer, index)} + (${day} - 1) * ${DAY})`);
  const isValid = writer.call(
    'and',
    ...parts.map((part) => `(${part} = ${writer.call('floor', part)})`),
    ...[`(${month} >= 1)`, `(${month} <= 12)`, `(${day} >= 1)`],
    `(${ms} < ${monthStart(writer, `(${index} + 1)`)})`,
  );
  return wholeTime(writer, onlyIf(writer, isValid, ms));
}

export const TIME_FUNCTIONS: Readonly<Record<string, TimeFunction | undefined>> = {
  epoch_ms: (_, [ms]) => ms,

  date_part: (writer, [, ms], { args }, zone) =>
    partOf(writer, unitOf(args, TIME_PARTS), toWall(writer, ms, zone)),

  date_trunc(writer, [, ms], { args }, zone) {
    const unit = unitOf(args);
    return periodStart(writer, ms, unit === 'week' ? 'isoWeek' : (unit as TimeUnit), 1, zone);
  },

  date_diff(writer, [, from, to], { args }, zone) {
    const unit = unitOf(args);
    const months = MONTHS[unit];
    const count = (ms: Sql): Sql => {
      if (months) return quotient(writer, monthIndex(writer, toWall(writer, ms, zone)), months);
      return LENGTHS[unit] < DAY
        ? quotient(writer, ms, LENGTHS[unit])
        : quotient(writer, toWall(writer, ms, zone), DAY);
    };
    const difference = `(${count(to)} - ${count(from)})`;
    return unit === 'week' ? writer.call('trunc', writer.let(`(${difference} / 7)`)) : difference;
  },

  date_add(writer, [, amount, ms], { args }, zone) {
    const unit = unitOf(args);
    const months = MONTHS[unit];
    const count = writer.let(writer.call('trunc', amount));
    if (!months && LENGTHS[unit] < DAY) return wholeTime(writer, `(${ms} + ${count} * ${LENGTHS[unit]})`);
    const wall = toWall(writer, ms, zone);
    let moved = `(${wall} + ${count} * ${LENGTHS[unit]})`;
    if (months) {
      const index = monthIndex(writer, wall);
      const target = writer.let(`(${index} + ${count} * ${months})`);
      const sameDay = writer.let(`(${monthStart(writer, target)} + ${wall} - ${monthStart(writer, index)})`);
      const end = monthStart(writer, `(${target} + 1)`);
      moved = writer.call(
        'case',
        `(${sameDay} < ${end})`,
        sameDay,
        `(${end} - ${DAY} + ${remainder(writer, wall, DAY)})`,
      );
    }
    return fromWall(writer, wholeTime(writer, moved), zone);
  },

  make_date: makeDate,
};
