import { isArray, isPlainObject } from '../../arguments.js';
import { fail, show } from '../../errors.js';
import { checkLimit } from '../../limits.js';
import type { SourceField } from '../../schema/definition.js';
import { isDate, isMissing } from '../../schema/operand.js';
import { columnFor, fold, placeName, readersOf } from './headers.js';
import { note, type Reading } from './options.js';
import type { RawColumn, RawTable } from './raw-column.js';
import { isPause, type Task } from './task.js';

export function isList(value: unknown): value is ArrayLike<unknown> {
  return isArray(value) || (ArrayBuffer.isView(value) && 'length' in value);
}

export function isRecord(value: unknown): value is Record<string, unknown> {
  return typeof value === 'object' && value !== null && !isList(value) && !isDate(value);
}

type RowKind = 'an object' | 'an array' | 'a single value';

/** Turns rows given as objects, arrays or single values into columns, one row at a time. */
export class RowCollector {
  rowCount = 0;
  readonly #reading: Reading;
  #hasHeader: boolean;
  #kind: RowKind | undefined;
  #headers: string[] | undefined;
  #columns: (RawColumn | undefined)[] = [];
  readonly #positions = new Map<string, number>();
  readonly #readers = new Map<string, SourceField[]>();
  #seen = 0;
  #shortRows = 0;

  constructor(reading: Reading, hasHeader = reading.options.firstRowHeader !== false) {
    this.#reading = reading;
    this.#hasHeader = hasHeader;
    for (const source of reading.wanted ?? []) {
      const name = fold(source.header);
      this.#readers.set(name, [...(this.#readers.get(name) ?? []), source]);
    }
  }

  add(row: unknown): void {
    const { options, limits } = this.#reading;
    const kind = isList(row) ? 'an array' : isRecord(row) ? 'an object' : 'a single value';
    if (this.#seen++ < (options.skipRows ?? 0) && kind === 'an array') return;
    if (row !== null && row !== undefined) {
      if (kind !== (this.#kind ?? kind)) {
        fail(
          'MALFORMED_INPUT',
          `Row ${this.#seen} is ${kind}, and an earlier one is ${this.#kind}. Give every row the same form.`,
        );
      }
      const isFirst = this.#kind === undefined;
      this.#kind = kind;
      if (kind === 'an object') this.#addObject(row as Record<string, unknown>);
      else if (kind === 'an array') {
        if (isFirst) this.#open(row as unknown[]);
        if (isFirst && this.#hasHeader) return;
        this.#addArray(row as unknown[]);
      } else {
        if (isFirst) this.#open(['data']);
        this.#columns[0]?.putValue(this.rowCount, row);
      }
    }
    checkLimit(limits, 'rows', (this.#reading.rows = ++this.rowCount), 'The data');
  }

  finish(): RawTable {
    const { wanted } = this.#reading;
    // With no row to show which columns there are, the data has whichever were asked for.
    if (this.#kind === undefined || (this.#kind === 'an object' && !this.#headers)) {
      this.#hasHeader = true;
      this.#open(
        wanted
          ? [...new Set(wanted.map(({ header }) => header))]
          : this.rowCount && !this.#kind
            ? ['data']
            : [],
      );
    }
    for (const [position, key] of this.#kind === 'an object' ? (this.#headers ?? []).entries() : []) {
      const readers = this.#columns[position] && this.#readers.get(fold(key));
      if (readers?.every(({ header }) => header !== key && this.#positions.has(header))) {
        note(
          this.#reading,
          'similar-key',
          `Some rows have ${show(key)}, which is not read as ${show(readers[0].header)}.`,
        );
      }
    }
    const count = this.#shortRows;
    if (count > 0)
      note(this.#reading, 'short-row', `${count} row(s) have too few cells, and the rest are missing.`, {
        count,
      });
    return { headers: this.#headers, columns: this.#columns, rowCount: this.rowCount };
  }

  #open(first: ArrayLike<unknown>): void {
    const reading = this.#reading;
    checkLimit(reading.limits, 'fields', first.length, 'The data');
    // A single value has one field to go to, whatever its name.
    const isNamed = this.#kind === 'a single value' ? reading.wanted?.length !== 1 : this.#hasHeader;
    if (isNamed)
      this.#headers = Array.from(first, (name) =>
        isRecord(name) || isList(name) ? show(name) : String(name ?? ''),
      );
    this.#columns = readersOf(reading, this.#headers, first.length).map((readers) =>
      columnFor(reading, readers),
    );
  }

  #addArray(row: ArrayLike<unknown>): void {
    const columns = this.#columns;
    if (row.length < columns.length) this.#shortRows++;
    for (let i = 0; i < row.length; i++) {
      if (i < columns.length) columns[i]?.putValue(this.rowCount, row[i]);
      else if (!isMissing(row[i]) && row[i] !== '') {
        fail(
          'MALFORMED_INPUT',
          `Row ${this.#seen} has more than ${columns.length} cell(s): ${show(row[i])} is left over. Make it as long as the first row, or check skipRows.`,
        );
      }
    }
  }

  #addObject(row: Record<string, unknown>): void {
    const keys = Object.keys(row);
    if (keys.length === 0 && !isPlainObject(row)) {
      fail('MALFORMED_INPUT', `Row ${this.#seen} has no properties of its own. Make it a plain object.`);
    }
    for (let i = 0; i < keys.length; i++) {
      const key = keys[i];
      const position = this.#headers?.[i] === key ? i : (this.#positions.get(key) ?? this.#addKey(key));
      this.#columns[position]?.putValue(this.rowCount, row[key]);
    }
  }

  #addKey(key: string): number {
    const reading = this.#reading;
    const position = this.#columns.length;
    checkLimit(reading.limits, 'fields', position + 1, 'The data');
    (this.#headers ??= []).push(key);
    this.#columns.push(
      columnFor(
        reading,
        reading.wanted &&
          (this.#readers.get(fold(key)) ?? this.#readers.get(fold(key) || placeName(position)) ?? []),
      ),
    );
    this.#positions.set(key, position);
    return position;
  }
}

export function* collectRows(
  reading: Reading,
  rows: ArrayLike<unknown>,
  hasHeader?: boolean,
): Task<RawTable> {
  checkLimit(reading.limits, 'rows', rows.length - 1 - (reading.options.skipRows ?? 0), 'The data');
  const collector = new RowCollector(reading, hasHeader);
  for (let row = 0; row < rows.length; row++) {
    collector.add(rows[row]);
    if (isPause(row)) {
      reading.fraction = row / rows.length;
      yield;
    }
  }
  return collector.finish();
}

/** Reads arrays that each hold a column. With no `headers`, fields are found by position. */
export function* collectColumns(
  reading: Reading,
  lists: readonly ArrayLike<unknown>[],
  headers?: readonly string[],
): Task<RawTable> {
  const rowCount = lists[0]?.length ?? 0;
  checkLimit(reading.limits, 'rows', rowCount, 'The data');
  checkLimit(reading.limits, 'fields', lists.length, 'The data');
  const columns = readersOf(reading, headers, lists.length).map((readers) => columnFor(reading, readers));
  for (const [position, list] of lists.entries()) {
    if (list.length !== rowCount) {
      fail(
        'MALFORMED_INPUT',
        `Column ${show(headers?.[position] ?? position + 1)} has ${list.length} values, and the first has ${rowCount}. Fill the gaps with null.`,
      );
    }
    reading.fraction = position / lists.length;
    const column = columns[position];
    for (let row = 0; column && row < rowCount; row += SLICE_ROWS) {
      putValues(column, list, row, Math.min(rowCount, row + SLICE_ROWS));
      yield;
    }
  }
  return { headers, columns, rowCount: (reading.rows = rowCount) };
}

const SLICE_ROWS = 8192;

function putValues(column: RawColumn, list: ArrayLike<unknown>, start: number, end: number): void {
  for (let row = start; row < end; row++) column.putValue(row, list[row]);
}
