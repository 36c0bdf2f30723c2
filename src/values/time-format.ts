import { utcFormat, utcParse } from 'd3-time-format';
import { civilDate, clockTime, fractionOf, OFFSET_PATTERN, offsetOf } from './civil.js';
import { DAY, fromWallClock } from './zone.js';

// d3's parser rolls 30 February over into March, reads `.5` as 5 ms and `24` as the year 24, and does not
// show the parts it read. So its specifiers become a pattern here, and it keeps only the week-based ones.

const MONTHS = 'january february march april may june july august september october november december'.split(
  ' ',
);
const SHORTHANDS: Record<string, string> = { c: '%x, %X', x: '%m/%d/%Y', X: '%I:%M:%S %p' };
const WIDTHS: Record<string, number> = { y: 2, m: 2, d: 2, e: 2, H: 2, I: 2, M: 2, S: 2, j: 3, q: 1 };
const NAME = '[a-z]{3,9}';
const WEEKDAY = '(?:sun|mon|tue|wed|thu|fri|sat)[a-z]{0,6}';
const PATTERNS: Record<string, string> = {
  Y: '\\d{4}',
  L: '\\d{1,9}',
  f: '\\d{1,9}',
  Q: '-?\\d{1,16}',
  s: '-?\\d{1,13}',
  p: '[ap]m',
  Z: OFFSET_PATTERN,
  a: WEEKDAY,
  A: WEEKDAY,
  b: NAME,
  B: NAME,
};

/** Gives epoch milliseconds, NaN for an impossible time, and `undefined` for text of another shape. */
export type FormatReader = (text: string) => number | undefined;

/** A strict reader for a d3-time-format specifier. */
export function formatReader(format: string, zone?: string): FormatReader {
  const expand = (specifier: string): string =>
    specifier.replace(/%[-_0]?(.)/g, (all, key: string) => (SHORTHANDS[key] ? expand(SHORTHANDS[key]) : all));
  const groups: Record<string, number> = {};
  let count = 0;
  let known = true;
  let afterDigits = false;
  const source = expand(format.trim()).replace(/%[-_0]?(.)|\s+|[^]/g, (token, key?: string) => {
    const joined = afterDigits;
    afterDigits = key !== undefined && (key in WIDTHS || key === 'Y');
    if (key === undefined) return token.trim() ? token.replace(/[^\w]/, '\\$&') : '\\s{1,9}';
    if (key === '%') return key;
    groups[key] = ++count;
    // Where digits run together, only full widths say where one part ends.
    if (key in WIDTHS) return joined ? `([ \\d]\\d{${WIDTHS[key] - 1}})` : ` ?(\\d{1,${WIDTHS[key]}})`;
    known &&= key in PATTERNS;
    return `(${format === '%Y' ? '\\d{1,4}' : PATTERNS[key]})`;
  });
  if (!known) return format.includes('%Z') ? offsetWeekReader(format) : weekReader(format, zone);
  // Unpadded, the digits are a count of milliseconds or microseconds rather than a fraction of a second.
  const perMillisecond = /%[-_]L/.test(format) ? 1 : /%[-_]f/.test(format) ? 1000 : 0;
  const millisecondsOf = perMillisecond ? (digits = '0') => Math.floor(+digits / perMillisecond) : fractionOf;

  const pattern = new RegExp(`^${source}$`, 'i');
  // An absent directive points past the last group, where a match holds undefined.
  const [Y, y, m, b, q, d, j, H, M, S, L, p, Z, Q, s] = 'Y y m bB q de j HI M S Lf p Z Q s'
    .split(' ')
    .map((keys) => groups[keys[0]] ?? groups[keys[1]] ?? count + 1);
  return (text) => {
    const parts: (string | undefined)[] | null = pattern.exec(text);
    if (!parts) return undefined;
    if (parts[Q]) return +parts[Q];
    if (parts[s]) return +parts[s] * 1000 + millisecondsOf(parts[L]) * (parts[s][0] === '-' ? -1 : 1);
    const year = parts[y] ? +parts[y] + (+parts[y] > 68 ? 1900 : 2000) : +(parts[Y] ?? 1900);
    const month = parts[b] ? monthOf(parts[b]) : +(parts[m] ?? +(parts[q] ?? 1) * 3 - 2);
    let date = civilDate(year, month, +(parts[d] ?? 1));
    if (parts[j]) {
      date = civilDate(year, 1, 1) + (+parts[j] - 1) * DAY;
      if (+parts[j] < 1 || date > civilDate(year, 12, 31)) return NaN;
    }
    let hour = +(parts[H] ?? 0);
    if (parts[p]) hour = hour > 12 ? NaN : (hour % 12) + (/p/i.test(parts[p]) ? 12 : 0);
    const wall = date + clockTime(hour, +(parts[M] ?? 0), +(parts[S] ?? 0)) + millisecondsOf(parts[L]);
    return parts[Z] ? wall - offsetOf(parts[Z]) : fromWallClock(wall, zone);
  };
}

function monthOf(name: string): number {
  const start = name.toLowerCase();
  return MONTHS.findIndex((month) => month.startsWith(start)) + 1;
}

/** Tries each part of the text that looks like an offset as the one that %Z stands for. */
function offsetWeekReader(format: string): FormatReader {
  const read = weekReader(format.replace('%Z', '\0'));
  const offsets = new RegExp(OFFSET_PATTERN, 'gi');
  return (text) => {
    for (const { 0: offset, index } of text.matchAll(offsets)) {
      const wall = read(`${text.slice(0, index)}\0${text.slice(index + offset.length)}`);
      if (wall !== undefined) return wall - offsetOf(offset);
    }
    return undefined;
  };
}

// A time that rolled over prints differently from the text it was read from.
function weekReader(format: string, zone?: string): FormatReader {
  const parse = utcParse(format);
  const print = utcFormat(format);
  const unpadded = (text: string) => text.toLowerCase().replace(/(?<!\d)0+(?=\d)|\s/g, '');
  return (text) => {
    const date = parse(text);
    if (!date) return undefined;
    // Beside %V, d3 ignores %u and gives the Monday.
    for (let wall = +date; wall < +date + 7 * DAY; wall += DAY) {
      if (unpadded(print(new Date(wall))) === unpadded(text)) return fromWallClock(wall, zone);
    }
    return NaN;
  };
}
