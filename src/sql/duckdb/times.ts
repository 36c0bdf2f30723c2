import { fromWall, wallFor } from '../compile/calendar.js';
import type { Sql, SqlFunction, Writer } from '../dialect.js';
import { quoteText } from './quoting.js';

const OFFSET = String.raw`(?:[zZ]|[-+]\d\d(?::?\d\d)?)`;
const CLOCK = String.raw`[Tt ]\d\d:\d\d(?::\d\d(?:\.\d+)?)?`;

const timestamp = (ms: Sql): Sql => `epoch_ms(CAST(${ms} AS BIGINT))`;

/** The milliseconds of a TIMESTAMP. Finer digits are cut, which before 1970 is downwards too. */
export function millisecondsOf(time: Sql, unit: 'us' | 'ns' = 'us'): Sql {
  const [ticks, each] = [`epoch_${unit}(${time})`, unit === 'us' ? 1000 : 1_000_000];
  return `CAST(${ticks} // ${each} - CASE WHEN ${ticks} % ${each} < 0 THEN 1 ELSE 0 END AS DOUBLE)`;
}

/** Whether DuckDB reads and writes a d3-time-format specifier as d3 does. */
export const isSharedFormat = (format: string): boolean =>
  /^(?:[^%]|%[aAbBdHIjmMpSyY%]|%-[dHImMS])+$/.test(format);

/** ISO 8601, or missing. Text with no offset is on the clock of `zone`. */
export function parseTime(writer: Writer, text: Sql, zone?: string): Sql {
  const trimmed = writer.let(`upper(trim(${text}))`);
  const fits = (pattern: string): Sql => `regexp_full_match(${trimmed}, ${quoteText(pattern)})`;
  const date = String.raw`\d{4}-\d\d-\d\d`;
  const full = writer.let(
    `CASE WHEN ${fits(String.raw`\d{4}`)} THEN ${trimmed} || '-01-01' WHEN ${fits(String.raw`\d{4}-\d\d`)} THEN ${trimmed} || '-01' ` +
      `WHEN ${fits(`${date}(?:${CLOCK} ?${OFFSET}?)?`)} THEN regexp_replace(${trimmed}, '^(.{16}) ?([-+Z]|$)', '\\1:00\\2') END`,
  );
  const hasOffset = fits(`${date}${CLOCK} ?${OFFSET}`);
  const wall = writer.let(millisecondsOf(writer.let(`TRY_CAST(${full} AS TIMESTAMP)`)));
  const instant = millisecondsOf(writer.let(`TRY_CAST(${full} AS TIMESTAMPTZ)`));
  return `CASE WHEN ${hasOffset} THEN ${instant} ELSE ${fromWall(writer, wall, zone)} END`;
}

export const TIME_FUNCTIONS: Readonly<Record<string, SqlFunction>> = {
  zone_offset: ([ms, zone]) => `(epoch_ms(timezone(${zone}, timezone('UTC', ${timestamp(ms)}))) - ${ms})`,
  time_to_text: ([wall]) => `strftime(${timestamp(wall)}, '%Y-%m-%dT%H:%M:%S.%g')`,
  text_to_time: ([text], writer) => parseTime(writer, text),
  strftime([ms], writer, { constants: [, format], zone }) {
    if (typeof format !== 'string' || !isSharedFormat(format.replaceAll('%L', '%S'))) return undefined;
    const wall = wallFor(writer, ms, format, zone);
    return `strftime(${timestamp(wall)}, ${quoteText(format.replace(/%./g, (part) => (part === '%L' ? '%g' : part)))})`;
  },
};
