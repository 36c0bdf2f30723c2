import type { ValueType } from '../../schema/field.js';
import { parseNumber } from '../../values/number.js';
import { isMissingMark, type Reading } from './options.js';
import {
  BOOLEAN,
  NUMBER,
  OBJECT,
  PLAIN,
  STAMP,
  TEXT,
  TIME,
  type Block,
  type RawColumn,
} from './raw-column.js';
import { currencyOf, isLabel, parseSpelledNumber, type DecimalMark } from './spelled-number.js';
import { spelledTimeParser } from './spelled-time.js';
import { isPause, type Task } from './task.js';

/** What all the cells of a column, taken together, say about it. */
export interface Survey {
  type: ValueType;
  /** True when every cell is missing or a position in the column's texts. */
  onlyTexts: boolean;
  isEmpty: boolean;
  /** A cell that kept a column of numbers or times as text. */
  spoiler?: string;
  /** The decimal mark that some cell needs. */
  mark?: DecimalMark;
  /** A number or a date that can be read in two ways. */
  doubtful?: string;
  /** A number with more than digits and a point. */
  decorated?: string;
  /** Set when there are amounts in two currencies. */
  currencies?: string[];
  /** Set when some date settles the order of day and month. */
  dayFirst?: boolean;
}

const THREE_DECIMALS = PLAIN + 3;
/** Stands for the numbers with three decimals whose point cannot be a thousands separator. */
const CERTAIN_POINT = PLAIN + 16;

/** Surveys a column for a field of a known type, or to find its type. */
export function* survey(
  reading: Reading,
  column: RawColumn,
  type?: ValueType,
  format?: string,
): Task<Survey> {
  const examples = new Float64Array(CERTAIN_POINT + 1).fill(NaN);
  for (const block of column.blocks) {
    findExamples(block, examples);
    yield;
  }
  const has = (shape: number) => examples[shape] === examples[shape];
  // One cell of each shape stands for the rest.
  const rebuilt: string[] = [];
  for (let shape = STAMP; shape <= CERTAIN_POINT; shape++) {
    if (has(shape))
      rebuilt.push(
        column.original(shape === CERTAIN_POINT ? THREE_DECIMALS : shape, examples[shape]) as string,
      );
  }
  const typed = (
    [
      [NUMBER, 'number'],
      [BOOLEAN, 'boolean'],
      [TIME, 'time'],
      [OBJECT, 'object'],
    ] as const
  )
    .filter(([shape]) => has(shape))
    .map(([, name]) => name);
  const onlyTexts = typed.length + rebuilt.length === 0;
  const isEmpty = onlyTexts && column.texts.length < 3 && !column.texts[1]?.trim();
  const base: Survey = { type: type ?? (has(OBJECT) ? 'object' : 'text'), onlyTexts, isEmpty };

  /** Shows each text that is not missing to `accept`, and gives the first it refuses, if that matters. */
  let accepted = 0;
  function* firstRefused(accept: (text: string) => boolean): Task<string | undefined> {
    accepted = 0;
    for (let i = 1 - rebuilt.length; i < column.texts.length; i++) {
      const text = i < TEXT ? rebuilt[-i] : (column.texts[i] as string);
      if (isMissingMark(reading, text)) continue;
      if (accept(text)) accepted++;
      else if (!type) return text;
      if (isPause(i)) yield;
    }
    return undefined;
  }

  for (const candidate of ['number', 'boolean', 'time'] as const) {
    if (type ? type !== candidate || format !== undefined : typed.some((name) => name !== candidate))
      continue;
    const found: Survey = { ...base, type: candidate };
    const judge = candidate === 'number' ? numberJudge : candidate === 'time' ? timeJudge : booleanJudge;
    const refused = yield* firstRefused(judge(found, reading, !type));
    const hasEvidence = accepted + typed.length > 0;
    // NO alone is more likely Norway.
    const isNorway =
      candidate === 'boolean' && !typed.length && accepted === 1 && column.texts.includes('NO');
    if (type || (refused === undefined && hasEvidence && !isNorway)) return found;
    if (hasEvidence && candidate !== 'boolean') base.spoiler ??= refused;
  }
  return base;
}

function findExamples({ shapes, values }: Block, examples: Float64Array): void {
  const words = new Int32Array(shapes.buffer, shapes.byteOffset, shapes.length >>> 2);
  let previous = 0;
  for (let i = 0; i < shapes.length; i++) {
    const shape = shapes[i];
    if (shape === THREE_DECIMALS) {
      const size = Math.abs(values[i]);
      examples[size < 1 || size >= 1000 ? CERTAIN_POINT : shape] = values[i];
    } else if (shape !== previous && shape !== 0) examples[(previous = shape)] = values[i];
    // More cells of this shape would teach nothing, so they are passed over four at a time.
    else if (i % 4 === 3) i = endOfRun(words, (i + 1) >>> 2, Math.imul(shape, 0x01010101)) * 4 - 1;
  }
}

function endOfRun(words: Int32Array, from: number, word: number): number {
  while (from < words.length && words[from] === word) from++;
  return from;
}

/** Says whether a text fits the type, and writes what it learns to `found`. */
type Judge = (found: Survey, reading: Reading, isInferring: boolean) => (text: string) => boolean;

const booleanJudge: Judge = () => (text) => /^(?:true|false|yes|no)$/i.test(text.trim());

const numberJudge: Judge = (found, { options: { decimal } }, isInferring) => {
  let currency: string | undefined;
  return (text) => {
    const byPoint = decimal === ',' ? NaN : parseSpelledNumber(text, '.');
    const byComma = decimal === '.' ? NaN : parseSpelledNumber(text, ',');
    if ((byPoint !== byPoint && byComma !== byComma) || (isInferring && isLabel(text))) return false;
    if (Number.isNaN(parseNumber(text))) {
      found.decorated ??= text;
      const own = currencyOf(text);
      if (own && own !== (currency ??= own)) found.currencies = [currency, own];
    }
    if (byPoint === byPoint && byComma === byComma) {
      if (byPoint !== byComma && !found.doubtful?.includes(',')) found.doubtful = text;
    } else {
      const mark = byPoint === byPoint ? '.' : ',';
      const agrees = mark === (found.mark ?? mark);
      // Where cells disagree the point wins, and the others are reported.
      found.mark = agrees ? mark : '.';
      if (!agrees) return false;
    }
    return !found.currencies;
  };
};

const timeJudge: Judge = (found, _, isInferring) => {
  const [dayFirst, monthFirst] = [true, false].map((order) => spelledTimeParser(order));
  return (text) => {
    const byDay = dayFirst(text);
    const byMonth = monthFirst(text);
    if ((byDay !== byDay && byMonth !== byMonth) || (isInferring && /^\s*\d+\s*$/.test(text))) return false;
    if (byDay === byMonth) return true;
    if (byDay === byDay && byMonth === byMonth) {
      found.doubtful ??= text;
      return true;
    }
    const order = byDay === byDay;
    return order === (found.dayFirst ??= order);
  };
};
