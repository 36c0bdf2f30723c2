import { numberColumn, numbersOf, type Column } from '../../columns/column.js';
import { gatherIntegers, type RowIndex } from '../../columns/gather.js';
import type { Table } from '../../columns/table.js';
import { test } from '../../expression/evaluate.js';
import { evaluateAround, reduce } from '../../expression/reduce.js';
import { aggregatesIn, type Aggregate, type Term } from '../../expression/term.js';
import { groupingAt, type Grouping } from '../../kernels/groups.js';
import { intersect, maskCodes, rowsIn, type Mask } from '../../kernels/mask.js';
import { countGroups } from '../../kernels/sums.js';
import type { Node } from '../../operators/engine/node.js';
import type { SummaryResult, SummaryStep } from '../../operators/grain/summary.js';
import { BlockIndex, blockSize } from './blocks.js';
import { floorRows } from './chain.js';
import { channelOf, isMergeable, ROW_COUNT } from './channels.js';
import { orderOf, rangeIn, type Order, type Range } from './ranges.js';

/** An output of a view: a term, and the table it reads, which has one row for each of the view's input rows. */
export interface Measure {
  readonly term: Term;
  readonly table: Table;
}

/** A view's results under a selection, with a cell for every group that it has without one. */
export interface Selected {
  readonly rowCounts: Float64Array;
  readonly columns: readonly Column[];
}

interface Part {
  readonly term: Term;
  readonly range: Range | undefined;
}

/** A summary with no selection, ready to be computed again over a subset of the rows of `floor`. */
export class View {
  readonly grouping: Grouping;
  readonly measures: readonly Measure[];
  readonly #base: Node<SummaryStep>;
  readonly #floor: Node;
  readonly #floorRows: RowIndex | null;
  readonly #aggregates: readonly { readonly aggregate: Aggregate; readonly table: Table }[];
  #previous: readonly Part[] = [];
  #brush:
    | {
        readonly axis: string;
        readonly others: readonly Term[];
        readonly order: Order;
        readonly index: BlockIndex;
      }
    | undefined;

  constructor(base: Node<SummaryStep>, floor: Node, measures: readonly Measure[]) {
    this.grouping = (base.result as SummaryResult).grouping;
    this.measures = measures;
    this.#base = base;
    this.#floor = floor;
    this.#floorRows = floorRows(base.inputs[0], floor);
    this.#aggregates = measures.flatMap(({ term, table }) =>
      aggregatesIn(term).map((aggregate) => ({ aggregate, table })),
    );
  }

  /** The input rows whose floor rows meet every condition. */
  rows(conditions: readonly Term[]): RowIndex {
    return rowsIn(this.#mask(conditions)!);
  }

  select(conditions: readonly Term[]): Selected {
    const parts = conditions.map((term) => ({ term, range: rangeIn(term, this.#floor) }));
    const [rowCounts, ...results] = this.#byIndex(parts) ?? this.#byScan(conditions);
    this.#previous = parts;
    const { keys } = this.#base.result as SummaryResult;
    const columns = this.measures.map(({ term }) =>
      evaluateAround(term, this.grouping.count, (leaf) =>
        leaf.kind === 'aggregate' ? results.shift()! : keys[this.#base.step.keys.indexOf(leaf.position)],
      ),
    );
    return { rowCounts: numbersOf(rowCounts), columns };
  }

  #byScan(conditions: readonly Term[]): Column[] {
    const rows = this.rows(conditions);
    const grouping = groupingAt(this.grouping, rows);
    const taken = new Map(this.measures.map(({ table }) => [table, table.take(rows)]));
    const results = this.#aggregates.map(({ aggregate, table }) =>
      reduce(aggregate, taken.get(table)!, grouping),
    );
    return [numberColumn(countGroups(grouping)), ...results];
  }

  #byIndex(parts: readonly Part[]): Column[] | undefined {
    if (!this.#brush || !isSameList(this.#brush.others, othersThan(this.#brush.axis, parts)))
      this.#brush = this.#newBrush(parts) ?? this.#brush;
    const brush = this.#brush;
    if (!brush || !isSameList(brush.others, othersThan(brush.axis, parts))) return undefined;
    const ranges = parts.flatMap(({ range }) => (range?.axis === brush.axis ? range : []));
    return ranges.length > 0
      ? brush.index.reduce(...brush.order.stretch(ranges)).map((values) => numberColumn(values))
      : undefined;
  }

  /** Builds an index when, since the last selection, a range has moved and nothing else has changed. */
  #newBrush(parts: readonly Part[]) {
    const previous = this.#previous;
    const moving = parts.find(({ term }) => !previous.some((part) => part.term === term))?.range;
    if (!moving || !previous.some(({ range }) => range?.axis === moving.axis)) return undefined;
    const others = othersThan(moving.axis, parts);
    if (!isSameList(others, othersThan(moving.axis, previous))) return undefined;
    if (!this.#aggregates.every(({ aggregate }) => isMergeable(aggregate))) return undefined;

    const channels = [
      ROW_COUNT,
      ...this.#aggregates.map(({ aggregate, table }) => channelOf(aggregate, table)),
    ];
    const size = blockSize(this.#floor.table.rowCount, this.grouping.count, channels);
    const inputRows = size === undefined ? undefined : this.#inputRows();
    if (inputRows === undefined) return undefined;
    const order = orderOf(this.#floor, moving);
    const rows = inputRows ? gatherIntegers(inputRows, order.rows, -1) : order.rows;
    return {
      axis: moving.axis,
      others,
      order,
      index: new BlockIndex(rows, size!, this.grouping, this.#mask(others), channels),
    };
  }

  /** For each floor row, the input row made from it or -1; `undefined` when a join made more than one. */
  #inputRows(): RowIndex | null | undefined {
    const from = this.#floorRows;
    if (!from) return null;
    const rows = new Int32Array(this.#floor.table.rowCount).fill(-1);
    for (let row = 0; row < from.length; row++) {
      if (rows[from[row]] >= 0) return undefined;
      rows[from[row]] = row;
    }
    return rows;
  }

  #mask(conditions: readonly Term[]): Mask | undefined {
    if (conditions.length === 0) return undefined;
    const [first, ...rest] = conditions.map((term) => maskOf(term, this.#floor));
    const mask = rest.length > 0 ? rest.reduce(intersect, first.slice()) : first;
    return this.#floorRows ? maskCodes(this.#floorRows, mask) : mask;
  }
}

/** A condition is tested once, however many views it reaches and however often the others change. */
const masks = new WeakMap<Term, { readonly floor: Node; readonly mask: Mask }>();

function maskOf(term: Term, floor: Node): Mask {
  if (masks.get(term)?.floor !== floor) masks.set(term, { floor, mask: test(term, floor.table) });
  return masks.get(term)!.mask;
}

function othersThan(axis: string, parts: readonly Part[]): Term[] {
  return parts.flatMap(({ term, range }) => (range?.axis === axis ? [] : term));
}

function isSameList(a: readonly Term[], b: readonly Term[]): boolean {
  return a.length === b.length && a.every((term) => b.includes(term));
}
