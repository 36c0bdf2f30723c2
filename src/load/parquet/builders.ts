import { assembleLists, assembleNested } from 'hyparquet/src/assemble.js';
import { DEFAULT_PARSERS } from 'hyparquet/src/convert.js';
import type { SchemaTree } from 'hyparquet/src/types.js';
import { isArray, isPlainObject } from '../../arguments.js';
import { numberColumn, objectColumn, textColumn, type Column } from '../../columns/column.js';
import { DictionaryBuilder } from '../../columns/dictionary.js';
import type { Task } from '../../formats/read/task.js';
import type { Limits } from '../../limits.js';
import type { ValueType } from '../../schema/field.js';
import { ensure } from './damage.js';
import { BYTES, meaningOf, type Meaning } from './logical-types.js';
import { readPages, type Chunk, type Page } from './pages.js';

/** Fills one column, a row group at a time. */
export interface Builder {
  readonly type: ValueType;
  readonly isWallClock?: boolean;
  /** Reads the chunk of each leaf. If a value does not fit, gives another builder, to be filled from the start. */
  add(chunks: readonly Chunk[], rows: number): Task<Builder | undefined>;
  finish(): Column;
}

type Cells = { [row: number]: unknown };

/** For a column of single values, which go straight into typed storage. */
export function flatBuilder(meaning: Meaning, rowCount: number): Builder {
  const { type, wider, isWallClock } = meaning;
  const dictionary = new DictionaryBuilder();
  const allocate = (length: number) =>
    type === 'text'
      ? new Int32Array(length)
      : type === 'object'
        ? ([] as unknown[])
        : new Float64Array(length);
  const missing = type === 'text' ? 0 : type === 'object' ? null : NaN;
  const out = allocate(rowCount);
  let row = 0;
  let fits = true;
  const convert = (values: ArrayLike<unknown>) => {
    if (meaning.read === Number && ArrayBuffer.isView(values))
      return new Float64Array(values as Float64Array);
    const cells = allocate(values.length);
    for (let i = 0; i < values.length && fits; i++) {
      const cell = meaning.read(values[i] as never);
      if (cell === undefined) fits = false;
      else cells[i] = type === 'text' ? dictionary.intern(cell as string) : cell;
    }
    return cells;
  };
  return {
    type,
    isWallClock,
    *add([chunk], rows) {
      ensure(chunk.count === rows, 'a column has the wrong number of rows');
      for (const page of readPages(chunk, convert)) {
        if (!fits) return flatBuilder(wider!, rowCount);
        spread(page, out, row, missing);
        row += page.count;
        yield;
      }
      return undefined;
    },
    finish() {
      if (out instanceof Int32Array) return textColumn(out, dictionary.finish());
      return out instanceof Float64Array ? numberColumn(out) : objectColumn(out);
    },
  };
}

function spread(
  { count, definitions, values, indices }: Page,
  out: Cells,
  first: number,
  missing: unknown,
): void {
  for (let i = 0, next = 0; i < count; i++) {
    if (definitions && definitions[i] === 0) out[first + i] = missing;
    else out[first + i] = values[indices ? indices[next++] : next++];
  }
}

/** For lists, structs, maps and variants. Their leaves are read as columns are, with times as `Date`s. */
export function nestedBuilder(tree: SchemaTree, limits: Limits): Builder {
  const { name } = tree.element;
  const out: unknown[] = [];
  return {
    type: 'object',
    *add(chunks, rows) {
      const leaves = new Map<string, unknown[]>();
      for (const chunk of chunks) {
        const { element, path } = chunk.path.at(-1)!;
        const isVariant = chunk.path.some((node) => node.element.logical_type?.type === 'VARIANT');
        const meaning = meaningOf(element, name, limits);
        const read = leafReader(isVariant && meaning.wider === BYTES ? BYTES : meaning);
        const lists: unknown[] = [];
        for (const page of readPages(chunk, (values) => Array.from(values, read))) {
          const { count, definitions, repetitions, values, indices } = page;
          const present = (indices ? Array.from(indices, (index) => values[index]) : values) as unknown[];
          const levels = (given?: Int32Array) => (given ?? new Int32Array(count)) as unknown as number[];
          if (!definitions) for (const value of present) lists.push(value);
          else assembleLists(lists, levels(definitions), levels(repetitions), present, chunk.path);
          yield;
        }
        ensure(lists.length === rows, 'a column has the wrong number of rows');
        leaves.set(path.join('.'), lists);
      }
      if (tree.children.length > 0) assembleNested(leaves, tree, DEFAULT_PARSERS);
      const cells = leaves.get(name);
      ensure(cells?.length === rows, 'a column has the wrong number of rows');
      for (const cell of cells) out.push(tidy(cell));
      return undefined;
    },
    finish: () => objectColumn(out),
  };
}

function leafReader({ type, read, wider }: Meaning): (value: unknown) => unknown {
  return (value) => {
    const cell = read(value as never);
    if (cell === undefined) return wider!.read(value as never);
    return type === 'time' ? new Date(cell as number) : type === 'boolean' ? cell === 1 : cell;
  };
}

/** Makes missing `null` at every depth, and the big integers of a variant numbers or text. */
function tidy(value: unknown): unknown {
  if (typeof value === 'bigint') return Number.isSafeInteger(Number(value)) ? Number(value) : `${value}`;
  if (isArray(value)) return value.map(tidy);
  if (isPlainObject(value))
    return Object.fromEntries(Object.entries(value).map(([key, each]) => [key, tidy(each)]));
  return value ?? null;
}
