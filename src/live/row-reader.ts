import { isArray } from '../arguments.js';
import { storedReader, type CellReader } from '../columns/cells.js';
import { fail, show } from '../errors.js';
import type { Diagnostic } from '../formats/loaded.js';
import { fold } from '../formats/read/headers.js';
import { startReading, type LoadOptions, type Reading } from '../formats/read/options.js';
import { collectColumns, isRecord } from '../formats/read/records.js';
import { settle } from '../formats/read/settle.js';
import { runNow } from '../formats/read/task.js';
import { checkLimit } from '../limits.js';
import type { SourceField } from '../schema/definition.js';
import { without } from '../schema/field.js';

/** Rows that have been read through a schema. */
export interface Batch {
  readonly rowCount: number;
  /** For each stored field, its cells in stored form: `null` is missing, and `undefined` was not given. */
  readonly cells: readonly CellReader[];
  readonly diagnostics: readonly Diagnostic[];
}

/** Reads row objects by the rules of loading, remembering which fields each of them gave. */
export class RowReader {
  readonly #reading: Reading;
  readonly #sources: readonly SourceField[];

  constructor(schema: unknown, options: LoadOptions) {
    const reading = startReading(schema, options);
    // Whether a cell may be left out depends on whether its row is new, which is not known here.
    this.#sources = reading.wanted!.map(({ field, header }) => ({
      field: without(field, 'nullable'),
      header,
    }));
    this.#reading = { ...reading, sources: this.#sources, wanted: this.#sources };
  }

  /** With `only`, the position of a stored field, the others are taken as not given. */
  read(given: unknown, only?: number): Batch {
    const rows = isArray(given) ? given : [given];
    checkLimit(this.#reading.limits, 'rows', rows.length, 'The batch');
    const lists = this.#split(rows);
    if (only !== undefined) for (const list of lists) if (list !== lists[only]) list.fill(undefined);
    const reading = { ...this.#reading, diagnostics: [] };
    const { columns, diagnostics } = runNow(settle(reading, runNow(collectColumns(reading, lists))));
    const cells = lists.map((list, i): CellReader => {
      const read = storedReader(columns[i]!);
      return (row) => (list[row] === undefined ? undefined : read(row));
    });
    return { rowCount: rows.length, cells, diagnostics };
  }

  #split(rows: readonly unknown[]): unknown[][] {
    const lists = this.#sources.map(() => new Array<unknown>(rows.length));
    const targets = new Map<string, Target>();
    for (let row = 0; row < rows.length; row++) {
      const object = checkRow(rows[row], row);
      for (const property of Object.keys(object)) {
        let target = targets.get(property);
        if (!target) targets.set(property, (target = targetOf(property, this.#sources)));
        const value = object[property];
        if (value === undefined) continue;
        for (const field of target.fields)
          if (target.isHeader || lists[field][row] === undefined) lists[field][row] = value;
      }
    }
    return lists;
  }
}

/** The fields that a property fills. One spelled exactly as in the schema wins over any other. */
interface Target {
  readonly fields: readonly number[];
  readonly isHeader: boolean;
}

function targetOf(property: string, sources: readonly SourceField[]): Target {
  const where = (matches: (source: SourceField) => boolean) =>
    sources.flatMap((source, field) => (matches(source) ? field : []));
  const exact = where(({ header }) => header === property);
  if (exact.length > 0) return { fields: exact, isHeader: true };
  // The name given by `as` is taken too, so that a row from `get` can be put back.
  const renamed = where(({ field }) => field.name === property);
  const folded = fold(property);
  return {
    fields:
      renamed.length > 0
        ? renamed
        : where(({ header, field }) => fold(header) === folded || fold(field.name) === folded),
    isHeader: false,
  };
}

function checkRow(row: unknown, index: number): Record<string, unknown> {
  if (isRecord(row) && !(Symbol.iterator in row) && !(row instanceof Promise)) return row;
  return fail(
    'INVALID_ARGUMENT',
    `Row ${index + 1} must be an object with a property for each field, not ${
      isRecord(row) ? 'a collection or a promise' : show(row)
    }. Pass one such object or an array of them, such as model.toObjects().`,
  );
}
