import { checkOptions, isArray, isPlainObject } from '../arguments.js';
import type { FieldName, FieldsOf, Kind, Shape } from '../model/kind.js';
import type { Declarative, SortKey } from '../model/options.js';
import type { FieldDefinition } from '../schema/field.js';
import type { Named, NameOf, IsOpen, Row } from '../schema/row.js';
import { Listeners } from './events.js';
import { filtered, keysOf, ordered, projected, type Excerpt } from './excerpt.js';
import type { Key } from './storage/row-store.js';

/** A key as it may be given. It is read as its field reads an operand, so `3` finds `'3'`. */
export type KeyLike = Key | bigint | Date;

/** Any condition that `select` takes. A predicate gets the row alone, valid only during the call. */
export type RowFilter<F = FieldDefinition> = Declarative<F> | ((row: Row<F>) => unknown);

export interface GetIdsOptions<F = FieldDefinition> {
  readonly filter?: RowFilter<F>;
  /** A field name, the keys that `sort` takes, or a comparator of two rows. */
  readonly order?: NameOf<F> | readonly SortKey<F>[] | ((a: Row<F>, b: Row<F>) => number);
}

export interface GetOptions<F = FieldDefinition, Name = NameOf<F>> extends GetIdsOptions<F> {
  /** The fields to give. `filter` and `order` see the others too. */
  readonly fields?: readonly Name[];
}

/** The fields of `F` with these names. */
export type Picked<F, Name> = IsOpen<F> extends true ? F : Named<F, Name>;

export type ChangeEvent = 'add' | 'update' | 'remove';

export interface ChangeDetails<F = FieldDefinition> {
  /** The keys of the rows concerned. */
  readonly items: Key[];
  /** Those rows as they were before, in the same order. Empty for `add`. */
  readonly oldData: Row<F>[];
}

/** `senderId` is what the change was made with, or `null`. */
export type ChangeListener<F = FieldDefinition> = (
  event: ChangeEvent,
  details: ChangeDetails<F>,
  senderId: unknown,
) => void;

/** @internal What a batch did to one row, all told. */
export interface RowChange {
  readonly key: Key;
  /** `undefined` when the row was not there. */
  readonly old: Row | undefined;
  readonly exists: boolean;
  readonly senderId: unknown;
}

/** @internal A view, as its source sees it. */
export interface Follower {
  /** Takes in changes, and returns the calls that tell listeners of them. */
  follow(changes: readonly RowChange[]): (() => void)[];
  /** Throws unless it could follow rows with the fields of these. */
  checkSource(rows: Excerpt): void;
}

const EVENTS = ['add', 'update', 'remove'] as const;

/** What a DataSet and its views have in common: rows to read by key, and events when they change. */
export abstract class RowCollection<F = FieldDefinition> {
  /** For the compiler alone: there is no such property at run time. */
  declare readonly '~kind': Kind;
  /** For the compiler alone: there is no such property at run time. */
  declare readonly '~shape': Shape<F>;
  /** @internal */
  readonly followers = new Set<Follower>();
  readonly #listeners = new Listeners<ChangeEvent>(EVENTS);

  /** The number of rows. */
  abstract get length(): number;

  /** @internal The stored form of a key, or `undefined` when no row here has it. */
  abstract find(key: unknown): Key | undefined;

  /** @internal The rows with these keys, which must exist; with none, all rows. */
  abstract excerpt(keys?: readonly Key[]): Excerpt;

  /** @internal Keys that exist, in the order of their rows. */
  abstract inOrder(keys: Iterable<Key>): Key[];

  /**
   * Rows as fresh objects: all of them, those with some keys (unknown ones are left out), or the one with a key
   * (`null` if there is none). By key, the cost does not depend on the size of the set.
   */
  get<M extends RowCollection, Name extends FieldName<M> = FieldName<M>>(
    this: M,
    options?: GetOptions<FieldsOf<M>, Name>,
  ): Row<Picked<FieldsOf<M>, Name>>[];
  get<M extends RowCollection, Name extends FieldName<M> = FieldName<M>>(
    this: M,
    keys: readonly KeyLike[],
    options?: GetOptions<FieldsOf<M>, Name>,
  ): Row<Picked<FieldsOf<M>, Name>>[];
  get<M extends RowCollection, Name extends FieldName<M> = FieldName<M>>(
    this: M,
    key: KeyLike,
    options?: GetOptions<FieldsOf<M>, Name>,
  ): Row<Picked<FieldsOf<M>, Name>> | null;
  get(first?: unknown, second?: object): unknown {
    const isAll = first === undefined || (isPlainObject(first) && second === undefined);
    const options = (isAll ? (first ?? second) : second) as GetOptions | undefined;
    const { fields, filter, order } = checkOptions(options, ['fields', 'filter', 'order'], 'get');
    const keys = isAll
      ? undefined
      : (isArray(first) ? first : [first]).flatMap((key) => this.find(key) ?? []);
    const rows = projected(ordered(filtered(this.excerpt(keys), filter), order), fields).model.toObjects();
    return isAll || isArray(first) ? rows : (rows[0] ?? null);
  }

  /** The keys of the rows. A time is epoch milliseconds. */
  getIds<M extends RowCollection>(this: M, options?: GetIdsOptions<FieldsOf<M>>): Key[] {
    const { filter, order } = checkOptions(options, ['filter', 'order'], 'getIds');
    return keysOf(ordered(filtered(this.excerpt(), filter), order));
  }

  /** Calls `listener` after each batch that adds, updates or removes rows. `*` is all three. */
  on<M extends RowCollection>(this: M, event: ChangeEvent | '*', listener: ChangeListener<FieldsOf<M>>): M {
    this.#listeners.add(event, listener);
    return this;
  }

  off<M extends RowCollection>(this: M, event: ChangeEvent | '*', listener: ChangeListener<FieldsOf<M>>): M {
    this.#listeners.remove(event, listener);
    return this;
  }

  /** @internal Whether anyone needs to know what a batch changed. */
  protected get isObserved(): boolean {
    return !this.#listeners.isEmpty || this.followers.size > 0;
  }

  /** @internal Brings every view up to date, and returns the calls that tell their listeners and ours. */
  protected publish(changes: readonly RowChange[]): (() => void)[] {
    if (changes.length === 0) return [];
    const own = this.#listeners.isEmpty ? [] : EVENTS.flatMap((event) => this.#calls(event, changes));
    return [...own, ...[...this.followers].flatMap((follower) => follower.follow(changes))];
  }

  #calls(event: ChangeEvent, changes: readonly RowChange[]): (() => void)[] {
    const bySender = new Map<unknown, ChangeDetails>();
    for (const { key, old, exists, senderId } of changes) {
      if (event !== (!old ? 'add' : exists ? 'update' : 'remove')) continue;
      let details = bySender.get(senderId);
      if (!details) bySender.set(senderId, (details = { items: [], oldData: [] }));
      details.items.push(key);
      if (old) details.oldData.push(old);
    }
    return [...bySender].flatMap(([senderId, details]) => this.#listeners.calls(event, details, senderId));
  }
}
