import { fail, show, suggest } from '../errors.js';
import { DataModel as Core } from '../model/data-model.js';
import type { FieldDefinition as CoreField } from '../schema/field.js';
import { isMarker } from './invalid.js';
import { RowId } from './row-id.js';
import type { Cell, FieldData, FieldSchema } from './schema.js';

/** Where a field is in the core model. */
export interface Slot {
  readonly schema: FieldSchema;
  /** The core's name for it, which is safe in an expression and never differs from another by case alone. */
  readonly key: string;
  /** By source row, the cells that a typed column cannot hold: chiefly which marker a missing one has. */
  readonly overrides: ReadonlyMap<number, Cell>;
}

const ROW = { name: 'source_row', type: 'measure' } as const;
const INDEX = { name: 'callback_index', type: 'measure' } as const;
const AT = { name: 'frame_position', type: 'measure' } as const;

const upTo = (length: number): number[] => Array.from({ length }, (_, at) => at);

/** The rows of one model: a core model, and what Muze knows about them besides. Immutable. */
export class Frame {
  readonly #cells = new Map<string, readonly unknown[]>();

  private constructor(
    readonly core: Core,
    /** Every field, with those that were projected away: a predicate can still read them. */
    readonly all: readonly Slot[],
    readonly visible: readonly Slot[],
    /** Gives the id of a source row. Frames that share it number their source rows alike. */
    readonly idOf: (row: number) => RowId,
  ) {}

  static of(fields: readonly FieldData[], ids?: readonly RowId[]): Frame {
    const rows = upTo(ids?.length ?? fields[0]?.cells.length ?? 0);
    const names = new Set<string>();
    for (const { name } of fields.map((field) => field.schema)) {
      if (names.has(name)) fail('DUPLICATE_FIELD', `Two fields are named ${show(name)}. Rename one.`);
      names.add(name);
    }
    const stored = fields.map((field, at) => store(field, `f${at}`, rows));
    const core = new Core({
      data: [rows, rows, ...stored.map(({ values }) => values)],
      schema: [ROW, INDEX, ...stored.map(({ definition }) => definition)] as CoreField[],
    });
    const slots = stored.map(({ slot }) => slot);
    const made = ids ? [...ids] : new Array<RowId | undefined>(rows.length);
    return new Frame(core, slots, slots, (row) => (made[row] ??= new RowId([row])));
  }

  get rowCount(): number {
    return this.core.rowCount;
  }

  get names(): string[] {
    return this.visible.map((slot) => slot.schema.name);
  }

  find(name: unknown): Slot | undefined {
    return this.visible.find((slot) => slot.schema.name === name);
  }

  /** As `find`, with the fields that were projected away. */
  findInAll(name: unknown): Slot | undefined {
    return this.all.find((slot) => slot.schema.name === name);
  }

  get(name: string): Slot {
    return (
      this.find(name) ??
      fail('UNKNOWN_FIELD', `There is no field ${show(name)}.${suggest(String(name), this.names)}`)
    );
  }

  positions(): number[] {
    return upTo(this.rowCount);
  }

  /** Which source row each row is. */
  rows(): readonly number[] {
    return this.#column(ROW.name) as number[];
  }

  /** The number that callbacks get for each row: it outlasts a selection, and a sort renews it. */
  indices(): readonly number[] {
    return this.#column(INDEX.name) as number[];
  }

  ids(): RowId[] {
    return this.rows().map(this.idOf);
  }

  cells({ key, overrides }: Slot): readonly Cell[] {
    return this.#column(key, overrides) as Cell[];
  }

  fields(slots = this.visible): FieldData[] {
    return slots.map((slot) => ({ schema: slot.schema, cells: this.cells(slot) }));
  }

  /** The same fields over a core model derived from this one's. */
  over(core: Core): Frame {
    return new Frame(core, this.all, this.visible, this.idOf);
  }

  keep(test: (position: number) => unknown): Frame {
    return this.over(this.core.select((_, position) => Boolean(test(position))));
  }

  /** The rows at some positions, in that order. It copies them, so it costs nothing for the others. */
  take(positions: readonly number[]): Frame {
    const pick = <T>(values: readonly T[]): T[] => positions.map((at) => values[at]);
    const keys = [ROW.name, INDEX.name, ...this.all.map((slot) => slot.key)];
    const schema = keys.map((key) => this.core.getField(key).schema());
    const data = [
      pick(this.rows()),
      pick(this.indices()),
      ...this.all.map((slot) => typed({ schema: slot.schema, cells: pick(this.cells(slot)) })),
    ];
    return this.over(new Core({ data, schema }));
  }

  renumber(): Frame {
    return this.over(this.core.assign(INDEX, this.positions(), { replaceVar: true }));
  }

  withVisible(visible: readonly Slot[]): Frame {
    return new Frame(this.core, this.all, visible, this.idOf);
  }

  /** Adds a field, in the place of one with its name if there is one. */
  add(field: FieldData): Frame {
    const { name } = field.schema;
    const isOld = (slot: Slot): boolean => slot.schema.name === name;
    const { slot, definition, values } = store(
      field,
      this.findInAll(name)?.key ?? `f${this.all.length}`,
      this.rows(),
    );
    const put = (slots: readonly Slot[]) =>
      slots.some(isOld) ? slots.map((each) => (isOld(each) ? slot : each)) : [...slots, slot];
    return new Frame(
      this.core.assign(definition, values, { replaceVar: true }),
      put(this.all),
      put(this.visible),
      this.idOf,
    );
  }

  /**
   * The positions of the rows in each group, in order of first appearance, and a core model with a row for each group
   * that holds the `results`. Each marker of a missing value is a key of its own.
   */
  group(keys: readonly Slot[], results: Record<string, string> = {}): { groups: number[][]; summary: Core } {
    let core: Core = this.core.assign(AT, this.positions());
    const names = keys.map((slot) => slot.key);
    for (const slot of keys.filter(({ overrides }) => overrides.size > 0)) {
      names.push(`${slot.key}_marker`);
      core = core.assign(
        { name: `${slot.key}_marker` },
        this.cells(slot).map((cell) => (isMarker(cell) ? String(cell) : null)),
      );
    }
    const summary: Core = core.aggregate(names, { ...results, members: `list(${AT.name})` });
    return { groups: this.rowCount ? (summary.getField('members').data() as number[][]) : [], summary };
  }

  #column(key: string, overrides?: Slot['overrides']): readonly unknown[] {
    let cells = this.#cells.get(key);
    if (!cells) {
      cells = this.core.getField(key).data();
      if (overrides?.size) {
        const rows = this.rows();
        cells = cells.map((cell, at) => (overrides.has(rows[at]) ? overrides.get(rows[at]) : cell));
      }
      this.#cells.set(key, cells);
    }
    return cells;
  }
}

const holdsNumbers = ({ type, subtype }: FieldSchema): boolean =>
  type === 'measure' || subtype === 'temporal';

function typed({ schema, cells }: FieldData): (string | number | null)[] {
  if (holdsNumbers(schema)) return cells.map((cell) => (typeof cell === 'number' ? cell : null));
  return cells.map((cell) => (isMarker(cell) ? null : String(cell)));
}

function store(field: FieldData, key: string, rows: readonly number[]) {
  const values = typed(field);
  const overrides = new Map<number, Cell>();
  field.cells.forEach((cell, at) => {
    if (cell !== values[at]) overrides.set(rows[at], cell);
  });
  const definition: CoreField = { name: key, type: holdsNumbers(field.schema) ? 'measure' : 'dimension' };
  return { slot: { schema: field.schema, key, overrides }, definition, values };
}
