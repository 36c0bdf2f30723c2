import { fail, show } from '../errors.js';
import { checkLimit, type Limits } from '../limits.js';
import type { FieldSchema } from '../schema/field.js';
import type { Batch } from './row-reader.js';
import type { Key } from './storage/row-store.js';

/** One call that has been checked, and so cannot fail when it is applied. */
export type Edit =
  | { readonly kind: 'merge' | 'replace'; readonly keys: readonly Key[]; readonly batch: Batch }
  | { readonly kind: 'remove'; readonly keys: readonly Key[] };

/** The rows that have been applied. */
interface Applied {
  readonly length: number;
  has(key: Key): boolean;
  keys(): Key[];
}

export interface Rules {
  /** The stored fields. */
  readonly fields: readonly FieldSchema[];
  readonly limits: Limits;
}

/**
 * The edits that wait to be applied, and which keys there will be once they are. Each call is checked against that,
 * so a mistake throws where it is made, and leaves the draft as it was.
 */
export class Draft {
  readonly edits: { readonly edit: Edit; readonly senderId: unknown }[] = [];
  readonly #applied: Applied;
  readonly #rules: Rules;
  /** In the order in which the rows will stand. */
  #added = new Set<Key>();
  readonly #removed = new Set<Key>();
  #isReplaced = false;

  constructor(applied: Applied, rules: Rules) {
    this.#applied = applied;
    this.#rules = rules;
  }

  /** Each of these returns the keys touched. */
  write(mode: 'add' | 'update' | 'replace', keys: readonly Key[], batch: Batch, senderId: unknown): Key[] {
    const fresh = this.#check(mode, keys, batch);
    const kept = mode === 'replace' ? 0 : this.#keptCount() + this.#added.size;
    checkLimit(this.#rules.limits, 'rows', kept + fresh.size, 'The DataSet');
    if (mode === 'replace') {
      const dropped = this.keys().filter((key) => !fresh.has(key));
      this.#isReplaced = true;
      this.#added = fresh;
      this.edits.push({ edit: { kind: 'replace', keys, batch }, senderId });
      return [...keys, ...dropped];
    }
    if (this.#added.size === 0) this.#added = fresh;
    else for (const key of fresh) this.#added.add(key);
    if (keys.length > 0) this.edits.push({ edit: { kind: 'merge', keys, batch }, senderId });
    return mode === 'add' ? [...keys] : [...new Set(keys)];
  }

  remove(asked: readonly Key[], senderId: unknown): Key[] {
    const keys = [...new Set(asked)].filter((key) => this.#has(key));
    for (const key of keys) if (!this.#added.delete(key)) this.#removed.add(key);
    if (keys.length > 0) this.edits.push({ edit: { kind: 'remove', keys }, senderId });
    return [...keys];
  }

  keys(): Key[] {
    const kept = this.#isReplaced ? [] : this.#applied.keys().filter((key) => !this.#removed.has(key));
    return [...kept, ...this.#added];
  }

  #keptCount(): number {
    return this.#isReplaced ? 0 : this.#applied.length - this.#removed.size;
  }

  #has(key: Key): boolean {
    return this.#added.has(key) || (!this.#isReplaced && !this.#removed.has(key) && this.#applied.has(key));
  }

  /** Returns the keys of the rows that start from nothing. */
  #check(mode: 'add' | 'update' | 'replace', keys: readonly Key[], { cells }: Batch): Set<Key> {
    const { fields } = this.#rules;
    const required = fields.flatMap(({ nullable }, field) => (nullable === false ? field : []));
    const fresh = new Set<Key>();
    keys.forEach((key, row) => {
      const isRepeated = fresh.has(key);
      const isNew = !isRepeated && (mode === 'replace' || !this.#has(key));
      if (isNew) fresh.add(key);
      else if (mode !== 'update') {
        fail(
          'DUPLICATE_KEY',
          isRepeated
            ? `Rows ${keys.indexOf(key) + 1} and ${row + 1} both have the key ${show(key)}. Give each row its own, or merge them with update.`
            : `Row ${row + 1}: the key ${show(key)} already exists. Use update to change that row, or remove it first.`,
        );
      }
      for (const field of required) {
        const value = cells[field](row);
        if (value === null || (isNew && value === undefined)) {
          fail(
            'INVALID_VALUE',
            `Row ${row + 1}, field ${show(fields[field].name)}: the value is missing. Fill it in, or remove nullable: false from the field.`,
          );
        }
      }
    });
    return fresh;
  }
}
