import { fail, show, showAll } from '../../errors.js';
import { decodeWestern, type Decode } from './encoding.js';
import { hasAll } from './headers.js';
import { note, type Reading } from './options.js';

/** How a delimited file is laid out. */
export interface Dialect {
  readonly separator: string;
  readonly headers: string[] | undefined;
  readonly width: number;
  readonly padded: boolean;
  /** The byte and the line at which the data starts. */
  readonly start: number;
  readonly line: number;
  /** The first rows of data, good enough to tell numbers from text. */
  readonly sample: readonly (readonly string[])[];
}

interface Row {
  readonly cells: string[];
  readonly start: number;
  readonly end: number;
  /** The number of cells up to the last that is not blank. */
  readonly filled: number;
  /** A quote is where no writer would put one, which suggests the wrong separator. */
  readonly stray: boolean;
}

const SEPARATORS = [',', '\t', ';', '|'];
const SAMPLE_ROWS = 100;
/** A head this long is judged by whatever whole rows it has, since a longer one is costly to hold as text. */
export const LONG_HEAD = 1 << 22;
/** Stands in for the separator of a one-column file whose commas are decimal marks. */
const NO_SEPARATOR = '\0';

/** Works out the layout from the first bytes. Gives `undefined` when it needs more of them. */
export function detectDialect(
  head: Uint8Array,
  isWhole: boolean,
  reading: Reading,
  decode: Decode,
): Dialect | undefined {
  const { options, wanted } = reading;
  const text = decodeWestern(head);
  const declared = /^"?sep=([,;|\t:^~ ])"?[,;\t]*(?:\r\n?|\n|$)/i.exec(text);
  const given = options.fieldSeparator ?? declared?.[1] ?? (options.dataFormat === 'tsv' ? '\t' : undefined);
  const lineEnd = /\r\n?|\n|$/g;
  let from = declared?.[0].length ?? 0;
  for (let i = 0; i < (options.skipRows ?? 0) && from < text.length; i++) {
    lineEnd.lastIndex = from;
    lineEnd.test(text);
    from = lineEnd.lastIndex;
  }

  const candidates = (given ? [given] : SEPARATORS)
    .map((separator) => {
      const rows = splitRows(text, from, separator, isWhole);
      return { separator, rows, ...regularity(rows) };
    })
    .sort((a, b) => b.score - a.score);
  if (!isWhole && candidates[0].rows.length < (head.length < LONG_HEAD ? 3 : 1)) return undefined;

  const hasHeader = options.firstRowHeader !== false;
  const seeksHeader = hasHeader && options.skipRows === undefined;
  const namesOf = (row: Row, separator: string, decodeRow = decode) =>
    splitRows(decodeRow(head.subarray(row.start, row.end)), 0, separator, true)[0]?.cells ?? [];
  const eitherWay = (bytes: Uint8Array) => {
    const utf8 = new TextDecoder().decode(bytes);
    return utf8.includes('\ufffd') ? decodeWestern(bytes) : utf8;
  };

  // A schema settles both questions: the header is the row that names its fields, below narrower rows only.
  let top = -1;
  let chosen = candidates.find(({ separator, rows }) => {
    if (!wanted?.length || !hasHeader) return false;
    let widest = 0;
    top = rows.findIndex((row) => {
      const count = row.cells.filter(isFilled).length;
      const fits = widest === 0 || (seeksHeader && (count > widest || wanted.length > 1));
      widest = Math.max(widest, count);
      return fits && hasAll(namesOf(row, separator, eitherWay), wanted);
    });
    return top >= 0;
  });
  if (!chosen) {
    chosen = breakTie(candidates);
    top = seeksHeader ? findHeader(chosen.rows) : firstFilled(chosen.rows);
  }
  // A header of one cell shows no separator, so those in the rows below are text.
  if (!given && hasHeader && chosen.rows[top]?.cells.length === 1) {
    const { start } = chosen.rows[top];
    chosen = candidates.find(({ separator }) => separator === ',') ?? chosen;
    top = Math.max(
      0,
      chosen.rows.findIndex((row) => row.start === start),
    );
  }

  let { separator } = chosen;
  const { rows } = chosen;
  const header = hasHeader ? (rows[top] as Row | undefined) : undefined;
  const sample = rows.slice(hasHeader ? top + 1 : 0).map(({ cells }) => cells);
  const headers = hasHeader ? (header ? namesOf(header, separator) : []) : undefined;
  const width = headers?.length ?? Math.max(0, ...sample.map((cells) => cells.length));
  const split = sample.filter((cells) => cells.length > 1);
  if (!given && separator === ',' && width === 1 && split.length > 0 && split.every(isOneNumber)) {
    separator = NO_SEPARATOR;
    note(
      reading,
      'separator',
      'Read as one column of numbers that hold commas. If that is wrong, pass fieldSeparator.',
    );
  } else if (!given && separator !== ',') {
    note(
      reading,
      'separator',
      `Cells are separated by ${show(separator)}. If that is wrong, pass fieldSeparator.`,
    );
  }

  const linesBefore = (position: number) => text.slice(0, position).split(/\r\n?|\n/).length - 1;
  if (header && top > firstFilled(rows)) {
    const count = linesBefore(header.start);
    note(reading, 'title', `Skipped ${count} line(s) above the header. If that is wrong, pass skipRows.`, {
      count,
    });
  }
  if (!wanted && options.firstRowHeader === undefined && header?.cells.every((cell) => isNumeric(cell))) {
    note(reading, 'header', 'The header row holds only numbers. If it is data, pass firstRowHeader: false.');
  }
  const first = header ?? (rows[top] as Row | undefined);
  const padded =
    !!first && width > 1 && separator !== ' ' && isPadded(text.slice(first.start, first.end), separator);
  if (padded)
    note(reading, 'padding', 'Every separator in the first row has a space after it, so text is trimmed.');
  const start = header?.end ?? (hasHeader ? text.length : from);
  return { separator, headers, width, padded, start, line: linesBefore(start) + 1, sample };
}

const isFilled = (cell: string) => cell.trim() !== '';
const isNumeric = (cell = '') => /\d/.test(cell) && !/[a-z]{2}/i.test(cell);
const firstFilled = (rows: readonly Row[]) =>
  Math.max(
    0,
    rows.findIndex((row) => row.filled > 0),
  );
const isOneNumber = (cells: string[]) =>
  /^\D{0,4}\d[\d. ]{0,20}(,\d+|(,\d{3})+(\.\d+)?)\D{0,4}$/.test(cells.join());
const isPadded = (line: string, separator: string) =>
  line.split(separator).every((cell, position) => position === 0 || cell[0] === ' ');

function splitRows(text: string, from: number, separator: string, isWhole: boolean): Row[] {
  const mark = `\\x${separator.charCodeAt(0).toString(16).padStart(2, '0')}`;
  const opening = separator === ' ' ? /"/y : / *"/y;
  const rest = new RegExp(`([^${mark}\\r\\n]*)(${mark}|\\r\\n?|\\n|$)`, 'y');
  const rows: Row[] = [];
  for (let at = from; at < text.length && rows.length < SAMPLE_ROWS;) {
    const start = at;
    const cells: string[] = [];
    let stray = false;
    for (let ending = separator; ending === separator; at = rest.lastIndex) {
      opening.lastIndex = at;
      const isQuoted = opening.test(text);
      // One pattern for a whole quoted cell would overflow the stack on a long one.
      let close = isQuoted ? text.indexOf('"', opening.lastIndex) : -1;
      while (close >= 0 && text[close + 1] === '"') close = text.indexOf('"', close + 2);
      if (isQuoted && close < 0 && !isWhole) return rows;
      rest.lastIndex = close < 0 ? at : close + 1;
      const parts = rest.exec(text) as RegExpExecArray;
      cells.push(
        close < 0 ? parts[1] : text.slice(opening.lastIndex, close).replaceAll('""', '"') + parts[1].trim(),
      );
      stray ||= parts[1].includes('"');
      ending = parts[2];
    }
    if (!isWhole && at === text.length) break;
    rows.push({ cells, start, end: at, filled: cells.findLastIndex(isFilled) + 1, stray });
  }
  return rows;
}

/** The most frequent number, the largest among equals, and how often it occurs. */
function mostCommon(numbers: readonly number[]): [value: number, count: number] {
  const counted = numbers.map((value): [number, number] => [
    value,
    numbers.filter((n) => n === value).length,
  ]);
  return counted.sort((a, b) => b[1] - a[1] || b[0] - a[0])[0] ?? [0, 0];
}

/** The share of rows that a separator cuts into the same number of cells, and that number. */
function regularity(all: readonly Row[]): { score: number; width: number } {
  const rows = all.filter((row) => row.filled > 0);
  const [width] = mostCommon(rows.map(({ cells }) => cells.length).filter((length) => length > 1));
  const weigh = ({ cells, stray }: Row) =>
    (cells.length === width ? 1 : cells.length > 1 ? 0.5 : 0) * (stray ? 0.75 : 1);
  const score = rows.reduce((total, row) => total + weigh(row), 0) / (rows.length || 1);
  return { score: score >= 0.4 || rows[0]?.cells.length > 1 ? score : 0, width };
}

function breakTie<C extends { separator: string; rows: Row[]; score: number; width: number }>(
  ranked: C[],
): C {
  const tied = ranked.filter(({ score }) => score === ranked[0].score).sort((a, b) => b.width - a.width);
  if (tied.length === 1 || tied[0].score === 0) return ranked[0];
  // Tabs are not typed inside cells, and neither a decimal comma nor one before a space separates them.
  const likely = tied.find(
    ({ separator, rows }) =>
      separator === '\t' ||
      (separator !== ',' &&
        tied.some((other) => other.separator === ',') &&
        rows.every(({ cells }) => !cells.some((cell) => cell.replace(/\d,(?=\d)|, /g, '').includes(',')))),
  );
  if (likely || tied[0].width > tied[1].width) return likely ?? tied[0];
  return fail(
    'AMBIGUOUS_INPUT',
    `Any of ${showAll(tied.map(({ separator }) => separator))} could separate the cells. Pass fieldSeparator.`,
  );
}

// Rows above the first full one are a title only on good evidence: else they are a header that is too short,
// which is an error worth seeing.
function findHeader(rows: readonly Row[]): number {
  const first = firstFilled(rows);
  const widths = rows.map(({ filled }) => filled);
  const [usual] = mostCommon(widths.filter((filled) => filled > 1));
  const top = widths.findIndex((filled) => filled >= usual);
  const rest = widths.slice(top).filter((filled) => filled > 0);
  if (top <= first || rest.filter((filled) => filled > 1).length * 2 <= rest.length) return first;
  const { cells } = rows[top];
  const above = rows.slice(first, top);
  const below = rows.slice(top + 1).find(({ filled }) => filled > 0);
  if (isNumeric(cells[0]) || (!below && above.every(({ filled }) => filled > 0))) return first;
  const headsNumbers = cells.some(
    (cell, i) => isFilled(cell) && !isNumeric(cell) && isNumeric(below?.cells[i]),
  );
  const standsApart = rows[top - 1].filled === 0;
  const isNarrow = above.every(({ filled }) => filled * 2 <= usual);
  const isCaption = usual > 2 && above.every(({ filled }) => filled <= 1);
  return isCaption || +headsNumbers + +standsApart + +isNarrow >= 2 ? top : first;
}
