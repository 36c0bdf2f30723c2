import { storedReader } from '../../columns/cells.js';
import { buildColumn, lengthOf, textColumn, type Column, type Stored } from '../../columns/column.js';
import { compactText, gather, rowRange } from '../../columns/gather.js';
import { fail, show, showAll } from '../../errors.js';
import type { ValueType } from '../../schema/field.js';
import type { Call, Term } from '../term.js';

/** What an argument may be: a type, the type shared by every `same` argument, or anything but an object. */
export type Parameter = ValueType | 'same' | 'ordered' | 'any' | 'printed';

export interface ScalarFunction {
  /** A `printed` argument is cast to text. */
  readonly takes: readonly Parameter[];
  /** How many arguments must be given; all of them when absent. */
  readonly needs?: number;
  /** Whether the last entry of `takes` may repeat. */
  readonly repeats?: boolean;
  readonly gives: ValueType | 'same' | ((args: readonly Term[]) => ValueType);
  /** Whether it can make text longer than its arguments, and so needs the limits. */
  readonly grows?: boolean;
  /** Refuses constant arguments that make no sense, such as an unknown unit. */
  readonly check?: (args: readonly Term[]) => void;
  /** Absent for the conditions and branches, which the evaluator runs itself. */
  readonly run?: (args: readonly Column[], call: Call) => Column;
}

export type Functions = Readonly<Record<string, ScalarFunction>>;

type CellFunction = (...cells: never[]) => Stored | boolean;

/**
 * Runs a function of single cells. `prepare` is called once for each column computed. A missing argument makes
 * the result missing, unless `seesMissing`.
 */
export function cellwise(
  prepare: (call: Call) => CellFunction,
  seesMissing = false,
): NonNullable<ScalarFunction['run']> {
  return (args, call) => {
    const compute = prepare(call) as (...cells: unknown[]) => Stored | boolean;
    const over = (columns: readonly Column[], length: number): Column => {
      const readers = columns.map(storedReader);
      const cells = new Array<unknown>(readers.length);
      return buildColumn(call.type, length, (row) => {
        for (let i = 0; i < cells.length; i++)
          if ((cells[i] = readers[i](row)) === null && !seesMissing) return null;
        return compute(...cells);
      });
    };

    const varying = args.filter((_, i) => call.args[i].kind !== 'constant');
    if (varying.length !== 1 || varying[0].kind !== 'text') return over(args, lengthOf(args[0]));
    // One text column and constants: compute once for each text in use.
    const { codes, dictionary } = compactText(varying[0]);
    const eachText = textColumn(rowRange(0, dictionary.size), dictionary);
    const firstRow = new Int32Array(dictionary.size).fill(codes.length > 0 ? 0 : -1);
    const entries = args.map((column) => (column === varying[0] ? eachText : gather(column, firstRow)));
    return gather(over(entries, dictionary.size), codes);
  };
}

/** Checks a word of an expression that must be one of a few, such as a type or a unit. */
export function checkWord<T extends string>(word: string, choices: readonly T[], what: string): T {
  if (choices.includes(word as T)) return word as T;
  return fail('INVALID_EXPRESSION', `${what} cannot be ${show(word)}. Use one of ${showAll(choices)}.`);
}
