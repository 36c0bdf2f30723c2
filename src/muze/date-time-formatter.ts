import { checkText } from '../arguments.js';
import { civilDate } from '../values/civil.js';

const MONTHS = 'January February March April May June July August September October November December'.split(
  ' ',
);
const DAYS = 'Sunday Monday Tuesday Wednesday Thursday Friday Saturday'.split(' ');
const short = (name: string): string => name.slice(0, 3);
const padded = (value: number): string => String(value).padStart(2, '0');
const TWO_DIGITS = '\\d{1,2}';

/** For each letter that may follow `%`: the text it matches, and how it prints. */
const TOKENS: Record<string, readonly [pattern: string, print: (date: Date) => string | number]> = {
  Y: ['\\d{4}', (date) => date.getFullYear()],
  y: ['\\d{2}', (date) => padded(date.getFullYear() % 100)],
  m: [TWO_DIGITS, (date) => padded(date.getMonth() + 1)],
  B: [MONTHS.join('|'), (date) => MONTHS[date.getMonth()]],
  b: [MONTHS.map(short).join('|'), (date) => short(MONTHS[date.getMonth()])],
  d: [TWO_DIGITS, (date) => padded(date.getDate())],
  e: [TWO_DIGITS, (date) => date.getDate()],
  A: [DAYS.join('|'), (date) => DAYS[date.getDay()]],
  a: [DAYS.map(short).join('|'), (date) => short(DAYS[date.getDay()])],
  H: [TWO_DIGITS, (date) => date.getHours()],
  l: [TWO_DIGITS, (date) => date.getHours() % 12 || 12],
  M: [TWO_DIGITS, (date) => padded(date.getMinutes())],
  S: [TWO_DIGITS, (date) => padded(date.getSeconds())],
  p: ['[ap]m', (date) => (date.getHours() < 12 ? 'AM' : 'PM')],
  P: ['[ap]m', (date) => (date.getHours() < 12 ? 'am' : 'pm')],
};
const TOKEN = new RegExp(`%([${Object.keys(TOKENS).join('')}])`, 'g');

type Time = Date | number | string;

/** Reads and prints local times. Its letters are Muze's, which differ from those of d3-time-format. */
export class DateTimeFormatter {
  static readonly TOKEN_PREFIX = '%';

  readonly format: string;
  readonly #letters: string[];
  readonly #pattern: RegExp;
  #last = new Date(NaN);

  constructor(format: string) {
    this.format = checkText(format, 'A time format');
    this.#letters = DateTimeFormatter.findTokens(format).map(({ token }) => token);
    const literal = format.replace(/[\\^$.*+?()[\]{}|]/g, '\\$&');
    const source = literal.replace(TOKEN, (_, letter: string) => `(${TOKENS[letter][0]})`);
    this.#pattern = new RegExp(`(?<!\\d)${source}(?!(?<=\\d)\\d)`, 'i');
  }

  /** The letters in a format, each with its position. */
  static findTokens(format: string): { index: number; token: string }[] {
    return Array.from(format.matchAll(TOKEN), (match) => ({ index: match.index, token: match[1] }));
  }

  static formatAs(time: Time, format: string): string {
    const date = new Date(time);
    return format.replace(TOKEN, (_, letter: string) => String(TOKENS[letter][1](date)));
  }

  /** The text that each letter of the format matched. Text around the match is passed over. */
  extractTokenValue(text: string): Record<string, string | undefined> {
    const match = this.#pattern.exec(text);
    return Object.fromEntries(this.#letters.map((letter, at) => [letter, match?.[at + 1]]));
  }

  /** Arguments for `new Date(...)`; none when the text does not fit or the time is impossible. */
  parse(text: string): number[] {
    const parts = this.extractTokenValue(text);
    if (parts[this.#letters[0]] === undefined) return [];
    const year = parts.y === undefined ? Number(parts.Y ?? 1970) : latestYearEnding(Number(parts.y));
    const name = (parts.B ?? parts.b)?.toLowerCase();
    const month = name
      ? MONTHS.findIndex((each) => each.toLowerCase().startsWith(name))
      : Number(parts.m ?? 1) - 1;
    const day = Number(parts.d ?? parts.e ?? 1);
    const clock = [parts.H ?? parts.l, parts.M, parts.S].map((part) => Number(part ?? 0));
    const half = parts.p ?? parts.P;
    if (half && clock[0] <= 12) clock[0] = (clock[0] % 12) + (/p/i.test(half) ? 12 : 0);
    if (Number.isNaN(civilDate(year, month + 1, day)) || clock[0] > 23 || clock[1] > 59 || clock[2] > 59)
      return [];
    const given = parts.S ? 3 : parts.M ? 2 : (parts.H ?? parts.l) ? 1 : 0;
    return [year, month, day, ...clock.slice(0, given)];
  }

  /** An invalid `Date` when the text cannot be read. A number is epoch milliseconds. */
  getNativeDate(time: Time): Date {
    if (typeof time !== 'string') return (this.#last = new Date(time));
    const [year = NaN, month, day, hour = 0, minute = 0, second = 0] = this.parse(time);
    return (this.#last = new Date(year, month, day, hour, minute, second));
  }

  /** Prints a time, or the last one read, in another format. */
  formatAs(format: string, time?: Time): string {
    return DateTimeFormatter.formatAs(time === undefined ? this.#last : this.getNativeDate(time), format);
  }
}

/** A two-digit year is never in the future. */
function latestYearEnding(digits: number): number {
  const now = new Date().getFullYear();
  return now - ((now - digits) % 100);
}
