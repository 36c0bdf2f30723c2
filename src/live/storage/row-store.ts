import type { CellReader } from '../../columns/cells.js';
import { buildColumn, type Column } from '../../columns/column.js';
import type { ColumnView } from '../../columns/table.js';
import type { ValueType } from '../../schema/field.js';
import { ColumnStore } from './column-store.js';
import { LongMap } from './long-map.js';
import { Slots } from './slots.js';

/** What names a row: a value of the key field as that field stores it, or a generated number. */
export type Key = string | number;

/** The rows at one moment. Nothing is copied until a column is read. */
export interface Version {
  readonly rowCount: number;
  readonly columns: readonly ColumnView[];
  readonly rowIds: ColumnView;
}

/** Changes that are always let pass before compacting, so that a small table is not copied at each one. */
const LEAST_WASTE = 1024;

/** Rows by key, in the order they came. Each change takes constant time, averaged over the compactions. */
export class RowStore {
  readonly #types: readonly ValueType[];
  #columns: ColumnStore[];
  #ids = ColumnStore.empty('number');
  /** Rows are numbered as they come. Keys map to those numbers, which compacting leaves alone, and not to slots. */
  #serials = ColumnStore.empty('number');
  readonly #serialsByKey = new LongMap<Key>();
  #nextSerial = 0;
  #slots = new Slots();
  /** Rows removed or overwritten since the last compaction. */
  #waste = 0;

  constructor(types: readonly ValueType[]) {
    this.#types = types;
    this.#columns = types.map((type) => ColumnStore.empty(type));
  }

  get rowCount(): number {
    return this.#slots.rowCount;
  }

  has(key: Key): boolean {
    return this.#serialsByKey.get(key) !== undefined;
  }

  idOf(key: Key): number {
    return this.#ids.get(this.#slotOf(key)) as number;
  }

  append(key: Key, id: number, cells: readonly CellReader[], row: number): void {
    this.#slots.take();
    for (let i = 0; i < cells.length; i++) this.#columns[i].append(cells[i](row) ?? null);
    this.#ids.append(id);
    this.#serials.append(this.#nextSerial);
    this.#serialsByKey.add(key, this.#nextSerial++);
  }

  /** Writes the cells that are not `undefined`, and says whether any changed. */
  merge(key: Key, cells: readonly CellReader[], row: number): boolean {
    const slot = this.#slotOf(key);
    let isChanged = false;
    for (let i = 0; i < cells.length; i++) {
      const value = cells[i](row);
      if (value !== undefined && this.#columns[i].set(slot, value)) isChanged = true;
    }
    if (isChanged) this.#waste++;
    return isChanged;
  }

  remove(key: Key): void {
    this.#slots.free(this.#slotOf(key));
    this.#serialsByKey.delete(key);
    this.#waste++;
  }

  /** Sheds freed slots, logs and unused texts once there are enough of them to pay for the copy. */
  compact(): void {
    if (this.#waste < Math.max(LEAST_WASTE, this.rowCount / 2)) return;
    const { extent } = this.#slots;
    [this.#ids, this.#serials, ...this.#columns] = [this.#ids, this.#serials, ...this.#columns].map((store) =>
      store.compacted(extent),
    );
    this.#slots = new Slots();
    this.#slots.count = extent.rowCount;
    this.#waste = 0;
  }

  freeze(): Version {
    const { extent } = this.#slots;
    return {
      rowCount: extent.rowCount,
      columns: this.#columns.map((store) => store.freeze(extent)),
      rowIds: this.#ids.freeze(extent),
    };
  }

  /** Copies of some rows, at a cost that depends on their number alone. */
  pick(keys: readonly Key[]): Column[] {
    const slots = keys.map((key) => this.#slotOf(key));
    return this.#columns.map((store, i) =>
      buildColumn(this.#types[i], slots.length, (row) => store.get(slots[row])),
    );
  }

  inOrder(keys: Iterable<Key>): Key[] {
    return Array.from(keys, (key) => ({ key, serial: this.#serialsByKey.get(key)! }))
      .sort((a, b) => a.serial - b.serial)
      .map(({ key }) => key);
  }

  #slotOf(key: Key): number {
    const serial = this.#serialsByKey.get(key)!;
    const serialAt = (slot: number) => this.#serials.get(slot) as number;
    // Serials rise by at least one a slot, so with no gaps among them these bounds already meet.
    let low = Math.max(0, this.#slots.count - (this.#nextSerial - serial));
    let high = Math.min(this.#slots.count - 1, serial - serialAt(0));
    while (low < high) {
      const middle = (low + high) >>> 1;
      if (serialAt(middle) < serial) low = middle + 1;
      else high = middle;
    }
    return low;
  }
}
