import { OFFSET_PATTERN } from '../../values/civil.js';
import { timeParser } from '../../values/time.js';

const CLOCK = new RegExp(
  `(,? |T)\\d\\d?:\\d\\d(:\\d\\d(\\.\\d+)?)?( ?[ap]m)?(?:( ?)(?:${OFFSET_PATTERN}))?$`,
  'i',
);
const LONGEST = 64;

const year = (digits: string) => (digits.length > 2 ? '%Y' : '%y');
const month = (name: string) => (name.length > 4 || /^ju..$/i.test(name) ? '%B' : '%b');

/** The d3-time-format specifier that a date is written in, if it is a common spelling. */
export function formatOf(text: string, dayFirst: boolean): string | undefined {
  if (text.length > LONGEST) return undefined;
  const clock: (string | undefined)[] | null = CLOCK.exec(text);
  const weekday = /^(?:mon|tue|wed|thu|fri|sat|sun)([a-z]*)(,? )/i.exec(text);
  const date = dateFormat(text.slice(weekday?.[0].length, text.length - (clock?.[0]?.length ?? 0)), dayFirst);
  if (date === undefined) return undefined;
  const start = weekday ? (weekday[1] ? '%A' : '%a') + weekday[2] + date : date;
  if (!clock) return start;
  const [, gap, seconds, fraction, half, beforeOffset] = clock;
  return (
    `${start}${gap}${half ? '%I' : '%H'}:%M${seconds ? ':%S' : ''}${fraction ? '.%L' : ''}` +
    `${half ? `${half.slice(0, -2)}%p` : ''}${beforeOffset === undefined ? '' : `${beforeOffset}%Z`}`
  );
}

function dateFormat(text: string, dayFirst: boolean): string | undefined {
  let parts: RegExpExecArray | null;
  if ((parts = /^\d{4}([-/.])\d\d?\1\d\d?$/.exec(text))) return `%Y${parts[1]}%m${parts[1]}%d`;
  // With dots or dashes and a short year, only full widths tell a date from a version number.
  if ((parts = /^\d\d?([-/]|\. ?)\d\d?\1(\d{4}|\d\d)$/.exec(text)) && (parts[1] === '/' || text.length > 7)) {
    return (dayFirst ? ['%d', '%m'] : ['%m', '%d']).join(parts[1]) + parts[1] + year(parts[2]);
  }
  if ((parts = /^\d\d?(\.? |[-/]?)([a-z]{3,9})([.,]? |[-/]?)(\d{4}|\d\d)$/i.exec(text))) {
    return `%d${parts[1]}${month(parts[2])}${parts[3]}${year(parts[4])}`;
  }
  if ((parts = /^([a-z]{3,9})(\.? |-)(?:\d\d?(,? |-))?\d{4}$/i.exec(text))) {
    return `${month(parts[1])}${parts[2]}${parts[3] ? `%d${parts[3]}` : ''}%Y`;
  }
  return undefined;
}

/** Reads ISO 8601 and common spellings, and adds the formats it meets to `formats`. NaN for anything else. */
export function spelledTimeParser(
  dayFirst: boolean,
  timeZone?: string,
  formats = new Set<string>(),
): (text: string) => number {
  const iso = timeParser({ timeZone });
  const parsers = new Map<string, typeof iso>();
  return (given) => {
    const ms = iso(given);
    const text = given.trim().replace(/\s+/g, ' ');
    const format = ms === ms ? undefined : formatOf(text, dayFirst);
    if (format === undefined) return ms;
    let parse = parsers.get(format);
    if (!parse) parsers.set(format, (parse = timeParser({ format, timeZone })));
    const spelled = parse(text);
    if (spelled === spelled) formats.add(format);
    return spelled;
  };
}
