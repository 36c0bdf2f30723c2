import type { Column } from '../../columns/column.js';
import { fail, show, showAll } from '../../errors.js';
import { fieldOfType, isComputed, valueType, type FieldSchema } from '../../schema/field.js';
import { parseBoolean } from '../../values/boolean.js';
import { timeParser } from '../../values/time.js';
import type { Loaded } from '../loaded.js';
import { convert } from './convert.js';
import { findColumns, nameColumns, placeName } from './headers.js';
import { note, type Reading } from './options.js';
import type { RawColumn, RawTable } from './raw-column.js';
import { parseSpelledNumber, type DecimalMark } from './spelled-number.js';
import { formatOf, spelledTimeParser } from './spelled-time.js';
import { survey, type Survey } from './survey.js';
import type { Task } from './task.js';

interface Plan {
  readonly raw: RawColumn;
  readonly field: FieldSchema;
  readonly found: Survey;
}

/** Decides what each raw column means, with the whole table in view, and converts it. Uses up the table. */
export function* settle(reading: Reading, table: RawTable): Task<Loaded> {
  const { options, sources, diagnostics } = reading;
  const withZone = (field: FieldSchema): FieldSchema =>
    valueType(field) === 'time' && options.timeZone
      ? { ...field, timeZone: field.timeZone ?? options.timeZone }
      : field;
  const plans = yield* (sources ? planBySchema : planByInference)(reading, table);
  const marks = new Set(plans.flatMap(({ found }) => found.mark ?? []));
  const lastUse = new Map(plans.map((plan) => [plan.raw, plan]));

  const fields: FieldSchema[] = [];
  const columns: (Column | undefined)[] = [];
  let next = 0;
  for (const declared of (sources ?? plans).map(({ field }) => field)) {
    let field = withZone(declared);
    if (isComputed(field)) columns.push(undefined);
    else {
      const plan = plans[next++];
      const { raw, found } = plan;
      const mark = found.type === 'number' ? chooseMark(reading, table, plan, marks) : '.';
      const formats = new Set<string>();
      let parse = found.type === 'boolean' ? parseBoolean : (text: string) => parseSpelledNumber(text, mark);
      if (found.type === 'time')
        parse = field.format ? timeParser(field) : guessingTimeParser(field, found, formats);
      columns.push(
        yield* convert({
          reading,
          table,
          raw,
          field,
          parse,
          isLastUse: lastUse.get(raw) === plan,
          onlyTexts: found.onlyTexts,
          pointIsDecimal: mark === '.',
        }),
      );
      if (formats.size > 0) {
        tell(
          reading,
          field,
          'date-format',
          `read dates as ${showAll([...formats])}. If that is wrong, give it a format.`,
        );
        if (!sources && formats.size === 1) field = { ...field, format: [...formats][0] };
      }
      // Letting go column by column keeps the peak near the size of the result.
      if (lastUse.get(raw) === plan) raw.release();
    }
    fields.push(field);
  }
  if (table.separator) noteTotalRow(reading, table, columns);
  return { fields, columns, rowCount: table.rowCount, diagnostics };
}

// Such a row doubles every sum, but may also be real data, so it is pointed out and kept.
function noteTotalRow(
  reading: Reading,
  { rowCount, lines }: RawTable,
  columns: readonly (Column | undefined)[],
): void {
  const column = columns.find((each) => each?.kind === 'text');
  const label = column?.dictionary.values[column.codes[rowCount - 1]];
  if (label && /^\s*(?:grand )?(?:totals?|sum)\W*$/i.test(label)) {
    note(
      reading,
      'total-row',
      `Line ${lines?.get(rowCount - 1)}, ${show(label)}, is read as data. If it is a total, select it away.`,
    );
  }
}

function tell(reading: Reading, { name }: FieldSchema, kind: string, message: string): void {
  note(reading, kind, `Field ${show(name)}: ${message}`, { field: name });
}

function* planBySchema(reading: Reading, { headers, columns }: RawTable): Task<Plan[]> {
  const { wanted = [] } = reading;
  const plans: Plan[] = [];
  for (const [i, position] of findColumns(wanted, headers, columns.length).entries()) {
    const { field } = wanted[i];
    const raw = columns[position] as RawColumn;
    const type = valueType(field);
    plans.push({
      raw,
      field,
      found: yield* survey(reading, raw, type, type === 'time' ? field.format : undefined),
    });
  }
  return plans;
}

function* planByInference(reading: Reading, { headers, columns, separator }: RawTable): Task<Plan[]> {
  const surveys: Survey[] = [];
  for (const raw of columns) surveys.push(yield* survey(reading, raw as RawColumn));
  const width = surveys.findLastIndex(({ isEmpty }, i) => !isEmpty || headers?.[i].trim() !== '') + 1;
  const count = columns.length - width;
  if (count > 0) note(reading, 'blank-column', `Skipped ${count} empty column(s) with no header.`, { count });
  const names = headers ? nameColumns(reading, headers.slice(0, width)) : surveys.map((_, i) => placeName(i));
  return names.map((name, i) => {
    const found = surveys[i];
    const raw = columns[i] as RawColumn;
    const field = fieldOfType(name, found.type);
    if (found.spoiler !== undefined) {
      tell(
        reading,
        field,
        'type',
        `kept as text because of ${show(found.spoiler)}. To change that, pass a schema or nullValues.`,
      );
    } else if (
      raw.texts.length > 1 &&
      (found.type === 'boolean' || (found.type === 'number' && !separator))
    ) {
      tell(reading, field, 'type', `read text as ${found.type}s. To keep it as text, pass a schema.`);
    }
    return { raw, field, found };
  });
}

/** A column's own cells decide its decimal mark; failing that, the other columns, if they agree. */
function chooseMark(
  reading: Reading,
  { separator }: RawTable,
  { field, found }: Plan,
  marks: Set<DecimalMark>,
): DecimalMark {
  const { doubtful, decorated, currencies } = found;
  if (currencies) {
    fail(
      'AMBIGUOUS_INPUT',
      `Field ${show(field.name)} mixes the currencies ${showAll(currencies)}. Load it as a dimension, and convert the amounts.`,
    );
  }
  let mark = reading.options.decimal ?? found.mark;
  if (!mark && doubtful !== undefined) {
    const isPlain = !doubtful.includes(',');
    // Semicolons are what spreadsheets write where the comma is the decimal mark.
    if (isPlain && separator !== ';' && (!marks.has(',') || marks.has('.'))) mark = '.';
    else if (marks.size === 1 && !(isPlain && marks.has(',') && (separator ?? ',') === ',')) [mark] = marks;
    else {
      const [byPoint, byComma] = [parseSpelledNumber(doubtful, '.'), parseSpelledNumber(doubtful, ',')];
      fail(
        'AMBIGUOUS_INPUT',
        `Field ${show(field.name)}: ${show(doubtful)} could be ${byPoint} or ${byComma}. Pass decimal: '.' or decimal: ','.`,
      );
    }
  }
  mark ??= '.';
  const example = decorated ?? (mark === ',' ? doubtful : undefined);
  if (example !== undefined) {
    tell(reading, field, 'number-format', `read numbers such as ${show(example)} with decimal: '${mark}'.`);
  }
  return mark;
}

function guessingTimeParser(
  field: FieldSchema,
  { doubtful, dayFirst }: Survey,
  formats: Set<string>,
): (text: string) => number {
  // Nobody writes the month first between dots.
  if (dayFirst === undefined && doubtful !== undefined && !/^\s*\d+\./.test(doubtful)) {
    const [byDay, byMonth] = [true, false].map((order) =>
      show(formatOf(doubtful.trim().replace(/\s+/g, ' '), order)),
    );
    fail(
      'AMBIGUOUS_INPUT',
      `Field ${show(field.name)}: ${show(doubtful)} could have the day or the month first. ` +
        `In the schema, give this temporal field the format ${byDay} or ${byMonth}.`,
    );
  }
  const parse = spelledTimeParser(dayFirst ?? true, field.timeZone, formats);
  const milliseconds = timeParser({ format: '%Q' });
  // Fewer digits than this are as likely to be seconds, which need a format.
  return (text) => (/^-?\d{11,13}$/.test(text) ? milliseconds(text) : parse(text));
}
