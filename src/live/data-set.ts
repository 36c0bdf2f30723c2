import { checkOptions, isArray } from '../arguments.js';
import { fail, show } from '../errors.js';
import { readData, type LoadOptions } from '../formats/read/index.js';
import { isRecord } from '../formats/read/records.js';
import type { DataModel } from '../model/data-model.js';
import type { FieldName, FieldsOf } from '../model/kind.js';
import { CELL_OPTIONS, settingsOf } from '../model/root.js';
import { checkDefaultReducer } from '../operators/calculate.js';
import { sourceSchema } from '../operators/source.js';
import { announceData } from '../propagation/delivery.js';
import type { FieldDefinition } from '../schema/field.js';
import { valueReader } from '../schema/operand.js';
import type { Checked, FieldLike, IsOpen, NameOf, Row } from '../schema/row.js';
import { RowCollection, type KeyLike, type Picked, type RowChange } from './collection.js';
import { Draft, type Edit } from './draft.js';
import { deliver } from './events.js';
import type { Excerpt } from './excerpt.js';
import { LiveFeed } from './feed.js';
import { KeyedRows } from './keyed-rows.js';
import { readQueue, schedule, type QueueOptions } from './queue.js';
import { RowReader, type Batch } from './row-reader.js';
import type { Key } from './storage/row-store.js';
import { DataSetView, type ViewOptions } from './view.js';

export interface DataSetOptions<F = FieldDefinition> extends Pick<
  LoadOptions,
  (typeof CELL_OPTIONS)[number]
> {
  /** The field that tells rows apart. Without it each row gets a number, which is also its `uid` in a model. */
  readonly key?: NameOf<F>;
  /** Makes changes wait, and applies them as one batch. With `true` they wait for `flush`. */
  readonly queue?: boolean | QueueOptions;
}

/** A row as it is given. Any field may be left out, and its values are read as on load. */
export type RowInput<F = FieldDefinition> =
  IsOpen<F> extends true
    ? object
    : { readonly [Name in NameOf<F> | (F extends FieldLike ? F['name'] : never)]?: unknown };

/** An array would pass for one row of a set that has a field such as `length`, and its items would go unchecked. */
type OneRow<F> = IsOpen<F> extends true ? object : RowInput<F> & { readonly [Symbol.unscopables]?: never };

type OneOrMany<F, Other = never> = OneRow<F> | Other | readonly (OneRow<F> | Other)[];

/**
 * A table that can change, in typed columns. Each call applies whole or not at all, and costs in proportion to the
 * rows it is given, not to the size of the set.
 */
export class DataSet<const F extends FieldLike = FieldDefinition> extends RowCollection<F> {
  readonly #reader: RowReader;
  readonly #rows: KeyedRows;
  readonly #feed: LiveFeed;
  readonly #readKey: (key: unknown) => unknown;
  readonly #queue: QueueOptions | undefined;
  #draft: Draft;
  #cancelTimer: (() => void) | undefined;
  #generated = 0;

  constructor(schema: readonly F[] & NoInfer<readonly Checked<F>[]>, options?: DataSetOptions<NoInfer<F>>) {
    super();
    const { key, queue, ...reading } = checkOptions(options, ['key', 'queue', ...CELL_OPTIONS], 'DataSet');
    if (!isArray(schema)) {
      fail(
        'INVALID_SCHEMA',
        `A DataSet starts with a schema, an array of fields such as [{ name: 'id' }], not ${show(schema)}. Give it rows with add.`,
      );
    }
    const { fields } = readData([], schema, reading);
    fields.forEach(checkDefaultReducer);
    const settings = settingsOf(reading);
    const checked = sourceSchema(fields, settings.limits);
    const rows = (this.#rows = new KeyedRows(checked, settings, key));
    this.#reader = new RowReader(schema, reading);
    this.#feed = new LiveFeed(settings, { schema: checked, read: rows.freeze(), diagnostics: [] });
    this.#readKey = valueReader(rows.keyField === undefined ? GENERATED : rows.fields[rows.keyField]);
    this.#queue = readQueue(queue);
    this.#draft = this.#newDraft();
  }

  /**
   * A root model of the rows as they are now: the same object until they change. It never changes itself, while its
   * listeners and `snapshot()`, and those of the models derived from it, follow the data.
   */
  get model(): DataModel<F> {
    return this.#feed.model as unknown as DataModel<F>;
  }

  get length(): number {
    return this.#rows.length;
  }

  /** Adds rows at the end, and returns their keys. Throws if one of the keys exists. */
  add<M extends DataSet>(this: M, rows: OneOrMany<FieldsOf<M>>, senderId?: unknown): Key[] {
    return this.#write('add', rows, senderId);
  }

  /** Merges each row into the one with its key, which keeps its place, or adds it. `null` empties a cell. */
  update<M extends DataSet>(this: M, rows: OneOrMany<FieldsOf<M>>, senderId?: unknown): Key[] {
    if (this.#rows.keyField === undefined) {
      fail(
        'INVALID_ARGUMENT',
        "update finds a row by its key field, and this DataSet has none. Name one, as in new DataSet(schema, { key: 'id' }).",
      );
    }
    return this.#write('update', rows, senderId);
  }

  /**
   * Makes these the only rows, in this order. One whose key exists is an update of every field. Returns their keys,
   * and then those of the rows removed.
   */
  replace<M extends DataSet>(this: M, rows: OneOrMany<FieldsOf<M>>, senderId?: unknown): Key[] {
    return this.#write('replace', rows, senderId);
  }

  /** Removes rows, given as keys or as objects that hold a key. Returns the keys that were there. */
  remove<M extends DataSet>(this: M, keys: OneOrMany<FieldsOf<M>, KeyLike>, senderId?: unknown): Key[] {
    const items: readonly unknown[] = isArray(keys) ? keys : [keys];
    const { keyField } = this.#rows;
    const isRow = (item: unknown) => keyField !== undefined && isRecord(item);
    const rows = items.filter(isRow);
    const inRows = rows.length > 0 ? this.#keysOf(this.#reader.read(rows, keyField)).values() : undefined;
    const asked = items.flatMap((item) => (isRow(item) ? inRows?.next().value : this.#storedKey(item)) ?? []);
    return this.#submitted(this.#draft.remove(asked, senderId ?? null));
  }

  /** Removes every row, and returns their keys. */
  clear(senderId?: unknown): Key[] {
    return this.#write('replace', [], senderId);
  }

  /** Applies the changes that wait in the queue, as one batch. */
  flush(): void {
    this.#cancelTimer?.();
    this.#cancelTimer = undefined;
    const { edits } = this.#draft;
    if (edits.length === 0) return;
    this.#draft = this.#newDraft();

    const touched = new Map<Key, Touch>();
    let isChanged = false;
    for (const { edit, senderId } of edits) {
      if (this.isObserved) this.#note(edit, senderId, touched);
      if (this.#rows.apply(edit)) isChanged = true;
    }
    const feed = this.#feed;
    if (isChanged) {
      const diagnostics = edits.flatMap(({ edit }) => (edit.kind === 'remove' ? [] : edit.batch.diagnostics));
      feed.advance(feed.version({ schema: feed.current.schema, read: this.#rows.freeze(), diagnostics }));
    }
    const changes = Array.from(touched, ([key, touch]): RowChange => ({
      key,
      ...touch,
      exists: this.#rows.has(key),
    }));
    const calls = this.publish(changes.filter(({ old, exists }) => old || exists));
    deliver(isChanged ? [...calls, () => announceData([feed.vertex], feed.model)] : calls);
  }

  /** The rows that pass a filter, with some of their fields, kept up to date. */
  view<M extends DataSet, Name extends FieldName<M> = FieldName<M>>(
    this: M,
    options?: ViewOptions<FieldsOf<M>, Name>,
  ): DataSetView<Picked<FieldsOf<M>, Name>> {
    return new DataSetView(this, options);
  }

  /** @internal */
  find(given: unknown): Key | undefined {
    const key = this.#storedKey(given);
    return key !== undefined && this.#rows.has(key) ? key : undefined;
  }

  /** @internal */
  excerpt(keys?: readonly Key[]): Excerpt {
    return this.#rows.excerpt(keys);
  }

  /** @internal */
  inOrder(keys: Iterable<Key>): Key[] {
    return this.#rows.inOrder(keys);
  }

  #newDraft(): Draft {
    return new Draft(this.#rows, { fields: this.#rows.fields, limits: this.#feed.settings.limits });
  }

  #write(mode: 'add' | 'update' | 'replace', rows: unknown, senderId: unknown): Key[] {
    const batch = this.#reader.read(rows);
    const touched = this.#draft.write(mode, this.#keysOf(batch), batch, senderId ?? null);
    this.#generated += batch.rowCount;
    return this.#submitted(touched);
  }

  #submitted(keys: Key[]): Key[] {
    const { delay, max = Infinity } = this.#queue ?? { max: 0 };
    const waiting = this.#draft.edits.length;
    if (waiting > max) this.flush();
    else if (waiting > 0 && delay !== undefined) this.#cancelTimer ??= schedule(() => this.flush(), delay);
    return keys;
  }

  #keysOf({ rowCount, cells }: Batch): Key[] {
    const { keyField, fields } = this.#rows;
    return Array.from({ length: rowCount }, (_, row) => {
      if (keyField === undefined) return this.#generated + row;
      return (
        (cells[keyField](row) as Key | null | undefined) ??
        fail(
          'INVALID_VALUE',
          `Row ${row + 1} has no key. Give it a value for ${show(fields[keyField].name)}.`,
        )
      );
    });
  }

  #storedKey(given: unknown): Key | undefined {
    if (isRecord(given) || isArray(given) || typeof given === 'function')
      fail(
        'INVALID_ARGUMENT',
        `A key is text, a number or a Date, not ${show(given)}. getIds() lists the keys.`,
      );
    return (this.#readKey(given) ?? undefined) as Key | undefined;
  }

  /** Keeps each row as it was before the first edit that touches it, and who touched it last. */
  #note(edit: Edit, senderId: unknown, touched: Map<Key, Touch>): void {
    const rows = this.#rows;
    const keys = edit.kind === 'replace' ? [...edit.keys, ...rows.keys()] : edit.keys;
    const existing: Key[] = [];
    for (const key of keys) {
      const touch = touched.get(key);
      if (touch) touch.senderId = senderId;
      else touched.set(key, { old: undefined, senderId });
      if (!touch && rows.has(key)) existing.push(key);
    }
    if (existing.length === 0) return;
    const old = rows.excerpt(existing).model.toObjects();
    existing.forEach((key, i) => (touched.get(key)!.old = old[i]));
  }
}

interface Touch {
  old: Row | undefined;
  senderId: unknown;
}

const GENERATED = { name: 'key', type: 'dimension', subtype: 'numeric' } as const;
