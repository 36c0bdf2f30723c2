import { checkArray, checkOptions } from '../arguments.js';
import { fail, show } from '../errors.js';
import type { FieldName, FieldsOf } from '../model/kind.js';
import { copyCondition } from '../propagation/condition-copy.js';
import type { FieldDefinition } from '../schema/field.js';
import type { NameOf, Row } from '../schema/row.js';
import { RowCollection, type Follower, type Picked, type RowChange, type RowFilter } from './collection.js';
import { deliver } from './events.js';
import { filtered, keysOf, projected, type Excerpt } from './excerpt.js';
import type { Key } from './storage/row-store.js';

export interface ViewOptions<F = FieldDefinition, Name = NameOf<F>> {
  /** The rows to show. It sees every field of the source. */
  readonly filter?: RowFilter<F>;
  /** The fields to show. */
  readonly fields?: readonly Name[];
}

/**
 * The rows of a DataSet, or of another view, that pass a filter. It keeps only their keys, and tests only the rows that
 * a batch touches. Its source holds it until `setDataSet(null)`.
 */
export class DataSetView<F = FieldDefinition> extends RowCollection<F> {
  readonly #filter: unknown;
  readonly #fields: readonly string[] | undefined;
  readonly #follower: Follower = {
    follow: (changes) => this.#follow(changes),
    checkSource: (rows) => this.#checkSource(rows),
  };
  #source: RowCollection | null;
  /** No rows, with the fields that this view had when it last had a source. */
  #blank: Excerpt;
  #members: Set<Key>;

  /** @internal */
  constructor(source: RowCollection, options: object | undefined) {
    super();
    const { filter, fields } = checkOptions(options as ViewOptions, ['filter', 'fields'], 'view');
    // Checked before it is copied, since the copy trusts its depth.
    const blank = filtered(source.excerpt([]), filter);
    this.#filter = copyCondition(filter);
    this.#fields = fields === undefined ? fields : ([...checkArray(fields, 'fields')] as string[]);
    this.#blank = projected(blank, this.#fields);
    this.#members = this.#passing(source);
    this.#source = source;
    source.followers.add(this.#follower);
  }

  get length(): number {
    return this.#members.size;
  }

  /** A view of this view's rows and fields. */
  view<M extends DataSetView, Name extends FieldName<M> = FieldName<M>>(
    this: M,
    options?: ViewOptions<FieldsOf<M>, Name>,
  ): DataSetView<Picked<FieldsOf<M>, Name>> {
    return new DataSetView(this, options);
  }

  /** Tests every row again, for a filter that reads something outside the row. Raises `add` and `remove`. */
  refresh(): void {
    if (!this.#source) return;
    const [before, after] = [this.#members, this.#passing(this.#source)];
    const leaving = this.#leaving([...before].filter((key) => !after.has(key)));
    this.#members = after;
    deliver(this.publish([...entering([...after].filter((key) => !before.has(key))), ...leaving]));
  }

  /** Follows another DataSet or view, or with `null`, none. Raises `remove` for the old rows, then `add` for the new. */
  setDataSet(source: RowCollection | null): void {
    const next = source === null ? source : this.#checkCandidate(source);
    const members = next ? this.#passing(next) : new Set<Key>();
    const leaving = this.#leaving(this.#members);
    this.#source?.followers.delete(this.#follower);
    this.#members = new Set();
    const removals = this.publish(leaving);

    this.#blank = this.excerpt([]);
    this.#source = next;
    this.#members = members;
    next?.followers.add(this.#follower);
    deliver([...removals, ...this.publish(entering([...members]))]);
  }

  /** @internal */
  find(given: unknown): Key | undefined {
    const key = this.#source?.find(given);
    return key !== undefined && this.#members.has(key) ? key : undefined;
  }

  /** @internal */
  excerpt(keys: readonly Key[] = this.inOrder(this.#members)): Excerpt {
    return this.#source ? projected(this.#source.excerpt(keys), this.#fields) : this.#blank;
  }

  /** @internal */
  inOrder(keys: Iterable<Key>): Key[] {
    return this.#source?.inOrder(keys) ?? [];
  }

  #passing(source: RowCollection, keys?: readonly Key[]): Set<Key> {
    return new Set(keysOf(filtered(source.excerpt(keys), this.#filter)));
  }

  #leaving(unordered: Iterable<Key>): RowChange[] {
    if (!this.isObserved) return [];
    const keys = this.inOrder(unordered);
    const rows = this.excerpt(keys).model.toObjects();
    return keys.map((key, i) => ({ key, old: rows[i], exists: false, senderId: null }));
  }

  #follow(changes: readonly RowChange[]): (() => void)[] {
    // The batch is already in. A row on which the filter throws is left out, and the error comes after the events.
    const errors: unknown[] = [];
    const present = changes.flatMap(({ key, exists }) => (exists ? key : []));
    let passing = new Set<Key>();
    try {
      passing = this.#passing(this.#source!, present);
    } catch (error) {
      errors.push(error);
      for (const key of present) if (this.#passesAlone(key)) passing.add(key);
    }

    const { names } = this.excerpt([]).model.node.schema;
    const shown = (row: Row): Row => Object.fromEntries(names.map((name) => [name, row[name]]));
    const own: RowChange[] = [];
    for (const { key, old, senderId } of changes) {
      const [was, exists] = [this.#members.has(key), passing.has(key)];
      this.#members[exists ? 'add' : 'delete'](key);
      if ((was || exists) && this.isObserved)
        own.push({ key, old: was ? shown(old!) : undefined, exists, senderId });
    }
    const rethrows = errors.map((error) => () => {
      throw error;
    });
    return [...this.publish(own), ...rethrows];
  }

  #passesAlone(key: Key): boolean {
    try {
      return this.#passing(this.#source!, [key]).size > 0;
    } catch {
      return false;
    }
  }

  #checkCandidate(source: unknown): RowCollection {
    if (!(source instanceof RowCollection))
      fail('INVALID_ARGUMENT', `setDataSet takes a DataSet, a view or null, not ${show(source)}.`);
    for (let above: RowCollection | null = source; above instanceof DataSetView; above = above.#source) {
      if (above === this)
        fail('INVALID_ARGUMENT', 'A view cannot follow itself, or a view made from it. Pass another source.');
    }
    this.#checkSource(source.excerpt([]));
    return source;
  }

  #checkSource(rows: Excerpt): void {
    const shown = projected(filtered(rows, this.#filter), this.#fields);
    for (const follower of this.followers) follower.checkSource(shown);
  }
}

function entering(keys: readonly Key[]): RowChange[] {
  return keys.map((key) => ({ key, old: undefined, exists: true, senderId: null }));
}
