import { civilDate, clockTime, fractionOf, OFFSET_PATTERN, offsetOf } from './civil.js';
import { DAY, fromWallClock, toWallClock } from './zone.js';

const END = `(?:[.,](\\d+))?)?)? ?(${OFFSET_PATTERN})?)?`;
const EXTENDED = new RegExp(
  `^(\\d{4}|[-+]\\d{6}(?=-))(?:-(\\d\\d)(?:-(\\d\\d)(?:[T ](\\d\\d)(?::(\\d\\d)(?::(\\d\\d)${END})?)?$`,
  'i',
);
const BASIC = new RegExp(`^(\\d{4})(\\d\\d)(\\d\\d)(?:T(\\d\\d)(?:(\\d\\d)(?:(\\d\\d)${END}$`, 'i');

/** Reads ISO 8601 or `/Date(ms)/`; NaN for anything else. Text with no offset is on the clock of `zone`. */
export function parseIso(text: string, zone?: string): number {
  const common = parseCommon(text, zone);
  if (common === common) return common;
  const parts = EXTENDED.exec(text) ?? BASIC.exec(text);
  if (!parts) return Number(/^\/Date\((-?\d+)(?:[-+]\d{4})?\)\/$/.exec(text)?.[1]);
  const [, year, month = 1, day = 1, hour = 0, minute = 0, second = 0, fraction, offset] = parts;
  const wall = civilDate(+year, +month, +day) + clockTime(+hour, +minute, +second) + fractionOf(fraction);
  return offset ? wall - offsetOf(offset) : fromWallClock(wall, zone);
}

/** The number of two digits, or NaN. */
function pair(text: string, at: number): number {
  const tens = text.charCodeAt(at) - 48;
  const ones = text.charCodeAt(at + 1) - 48;
  return tens >= 0 && tens <= 9 && ones >= 0 && ones <= 9 ? tens * 10 + ones : NaN;
}

// What machines write: a date, then perhaps seconds, milliseconds and Z. NaN sends the rest to the patterns.
function parseCommon(text: string, zone?: string): number {
  const isUtc = text.length > 19 && text[text.length - 1] === 'Z';
  const length = text.length - (isUtc ? 1 : 0);
  if ((length !== 10 && length !== 19 && length !== 23) || text[4] !== '-' || text[7] !== '-') return NaN;
  let wall = civilDate(pair(text, 0) * 100 + pair(text, 2), pair(text, 5), pair(text, 8));
  if (length > 10) {
    if ((text[10] !== 'T' && text[10] !== ' ') || text[13] !== ':' || text[16] !== ':') return NaN;
    wall += clockTime(pair(text, 11), pair(text, 14), pair(text, 17));
  }
  if (length > 19) wall += text[19] === '.' ? pair(text, 20) * 10 + (pair(text, 21) % 10) : NaN;
  return isUtc ? wall : fromWallClock(wall, zone);
}

/** ISO 8601 on the clock of `zone`, with its offset. The start of a day is the date alone. */
export function printIso(ms: number, zone?: string): string {
  const wall = toWallClock(ms, zone);
  const text = new Date(wall).toJSON() as string | null;
  if (text === null) return (new Date(ms).toJSON() as string | null) ?? String(ms);
  if (fromWallClock(Math.floor(wall / DAY) * DAY, zone) === ms) return text.slice(0, -14);
  // ISO 8601 cannot write the seconds that old offsets have.
  if (wall === ms || (wall - ms) % 60_000) return new Date(ms).toISOString();
  return text.slice(0, -1) + printOffset(wall - ms);
}

/** An offset as `+05:30`. */
export function printOffset(offset: number): string {
  return (offset < 0 ? '-' : '+') + new Date(Math.abs(offset)).toISOString().slice(11, 16);
}
