import { numberColumn, objectColumn, textColumn, type Column } from '../../columns/column.js';
import { Dictionary } from '../../columns/dictionary.js';
import { compactText } from '../../columns/gather.js';
import { ColumnView } from '../../columns/table.js';
import type { ValueType } from '../../schema/field.js';
import { LongMap } from './long-map.js';
import { copyRuns, type Cells, type Runs } from './runs.js';

/** The slots that hold the rows of one version. */
export interface Extent {
  readonly slotCount: number;
  readonly rowCount: number;
  runs(): Runs;
}

/** A dictionary that only grows, so that the first so many texts are always the same. */
class Texts {
  readonly values: (string | null)[] = [null];
  readonly #codes = new LongMap<string>();
  #frozen: Dictionary | undefined;

  intern(text: string | null): number {
    if (text === null) return 0;
    let code = this.#codes.get(text);
    if (code === undefined) this.#codes.add(text, (code = this.values.push(text) - 1));
    return code;
  }

  dictionary(size: number): Dictionary {
    if (this.#frozen?.size !== size) this.#frozen = new Dictionary(this.values.slice(0, size));
    return this.#frozen;
  }
}

const withRoom = (length: number): number => length + (length >>> 1) + 16;

/**
 * One field's cells, by slot. It is written in place and logs what it overwrites, so that any earlier version can be
 * made when it is first read. Values go in and out in stored form, with `null` for missing.
 */
export class ColumnStore {
  #cells: Cells;
  /** The slots in use; the rest of `#cells` is room to grow. */
  #length: number;
  readonly #texts: Texts | undefined;
  readonly #overwrittenSlots: number[] = [];
  readonly #overwritten: unknown[] = [];
  /** A model reads the slots below this one in place, so writing to any of them takes a copy first. */
  #lent = 0;
  #latest: { readonly view: ColumnView; readonly extent: Extent } | undefined;

  private constructor(cells: Cells, length: number, texts?: Texts) {
    this.#cells = cells;
    this.#length = length;
    this.#texts = texts;
  }

  static empty(type: ValueType): ColumnStore {
    if (type === 'text') return new ColumnStore(new Int32Array(0), 0, new Texts());
    return new ColumnStore(type === 'object' ? [] : new Float64Array(0), 0);
  }

  get(slot: number): unknown {
    const cell = this.#cells[slot];
    if (this.#texts) return this.#texts.values[cell as number];
    return cell === cell ? cell : null;
  }

  append(value: unknown): void {
    const slot = this.#length;
    if (slot === this.#cells.length && !Array.isArray(this.#cells)) this.#move(withRoom(slot));
    this.#cells[this.#length++] = this.#encode(value);
  }

  /** Says whether the cell changed. */
  set(slot: number, value: unknown): boolean {
    const cell = this.#encode(value);
    if (Object.is(cell, this.#cells[slot])) return false;
    if (slot < this.#lent) this.#move(this.#cells.length);
    this.#overwrittenSlots.push(slot);
    this.#overwritten.push(this.#cells[slot]);
    this.#cells[slot] = cell;
    this.#latest = undefined;
    return true;
  }

  /** The cells as they are now, whenever they are read. It is the same view until they change. */
  freeze(extent: Extent): ColumnView {
    if (this.#latest?.extent !== extent) {
      const writes = this.#overwritten.length;
      const textCount = this.#texts?.values.length ?? 0;
      const view = ColumnView.lazy(() => this.#column(this.#cellsAt(extent, writes), textCount));
      this.#latest = { view, extent };
    }
    return this.#latest.view;
  }

  /** A store of the extent's cells alone, with no log. This one is left to the versions that still need it. */
  compacted(extent: Extent): ColumnStore {
    const { rowCount } = extent;
    const cells = copyRuns(this.#cells, extent.runs(), withRoom(rowCount));
    if (!this.#texts) return new ColumnStore(cells, rowCount);
    const codes = cells as Int32Array;
    const { values } = this.#texts;
    const used = compactText(textColumn(codes.subarray(0, rowCount), new Dictionary(values)));
    // Hashing every text again is the dear part, and is not worth it to shed a few.
    if (used.dictionary.size > 0.9 * values.length) return new ColumnStore(codes, rowCount, this.#texts);
    const texts = new Texts();
    for (const text of used.dictionary.values) texts.intern(text);
    codes.set(used.codes);
    return new ColumnStore(codes, rowCount, texts);
  }

  #encode(value: unknown): unknown {
    if (this.#texts) return this.#texts.intern(value as string | null);
    return Array.isArray(this.#cells) ? value : (value ?? NaN);
  }

  #move(capacity: number): void {
    this.#cells = copyRuns(this.#cells, [0, this.#length], capacity);
    this.#lent = 0;
  }

  /** The extent's cells as they were after so many writes. */
  #cellsAt(extent: Extent, writes: number): Cells {
    const runs = extent.runs();
    let cells = this.#cells;
    if (writes < this.#overwritten.length) {
      cells = cells.slice(0, extent.slotCount);
      for (let write = this.#overwritten.length - 1; write >= writes; write--) {
        const slot = this.#overwrittenSlots[write];
        if (slot < cells.length) cells[slot] = this.#overwritten[write];
      }
    }
    if (runs.length !== 2 || Array.isArray(cells)) return copyRuns(cells, runs, extent.rowCount);
    // Adding rows, or dropping the oldest, leaves one run, which needs no copy.
    if (cells === this.#cells) this.#lent = Math.max(this.#lent, runs[1]);
    return cells.subarray(runs[0], runs[1]);
  }

  #column(cells: Cells, textCount: number): Column {
    if (this.#texts) return textColumn(cells as Int32Array, this.#texts.dictionary(textCount));
    return Array.isArray(cells) ? objectColumn(cells) : numberColumn(cells as Float64Array);
  }
}
