import { numberColumn, numbersOf, type Column } from './column.js';
import { gather, gatherIntegers, gatherNumbers, rowRange, type RowIndex } from './gather.js';

/** The rows that an aggregate column was computed from, kept so that it can be computed again at another grain. */
export interface Beneath {
  /** The columns the aggregate reads. */
  readonly inputs: Table;
  /** For each input row, the cell of the aggregate column it went into. `null` when each row is its own cell. */
  readonly groupIds: Int32Array | null;
  /** The number of cells. */
  readonly groupCount: number;
}

/** A column seen through a row index. The cells are gathered when first read, and then kept. */
export class ColumnView {
  readonly #source: () => Column;
  #gathered: Column | undefined;
  /** Positions in the source column; `null` for all of them, in order. */
  readonly rows: RowIndex | null;
  readonly beneath: Beneath | undefined;

  private constructor(source: () => Column, rows: RowIndex | null, beneath: Beneath | undefined) {
    this.#source = source;
    this.rows = rows;
    this.beneath = beneath;
  }

  static of(column: Column, beneath?: Beneath): ColumnView {
    return new ColumnView(() => column, null, beneath);
  }

  /** A view whose column is made when first read. */
  static lazy(make: () => Column, beneath?: Beneath): ColumnView {
    let column: Column | undefined;
    return new ColumnView(() => (column ??= make()), null, beneath);
  }

  /** The column before the row index is applied. */
  get source(): Column {
    return this.#source();
  }

  get column(): Column {
    return this.rows ? (this.#gathered ??= gather(this.#source(), this.rows)) : this.#source();
  }

  /** The same source through another index. */
  at(rows: RowIndex): ColumnView {
    return new ColumnView(this.#source, rows, this.beneath);
  }

  /** The same view, given the cells that it would gather. */
  holding(cells: Column): ColumnView {
    const view = new ColumnView(this.#source, this.rows, this.beneath);
    view.#gathered = cells;
    return view;
  }

  /** Cells that nothing else holds, for a column of numbers. */
  copyNumbers(): Float64Array {
    return this.rows && !this.#gathered
      ? gatherNumbers(numbersOf(this.source), this.rows)
      : numbersOf(this.column).slice();
  }

  /** The same cells with no memory of the rows beneath. */
  flattened(): ColumnView {
    return this.beneath ? new ColumnView(this.#source, this.rows, undefined) : this;
  }
}

/** Columns of one length, by position. Names and types live in the schema beside it. */
export class Table {
  readonly rowCount: number;
  readonly views: readonly ColumnView[];
  /** A number for each row that follows it through selecting and sorting. Positions, unless given. */
  readonly rowIds: ColumnView;

  constructor(rowCount: number, views: readonly ColumnView[], rowIds = positionsView(rowCount)) {
    this.rowCount = rowCount;
    this.views = views;
    this.rowIds = rowIds;
  }

  static of(rowCount: number, columns: readonly Column[]): Table {
    return new Table(
      rowCount,
      columns.map((column) => ColumnView.of(column)),
    );
  }

  /** Gathers the column if it has not been read before. */
  column(position: number): Column {
    return this.views[position].column;
  }

  columns(positions?: readonly number[]): Column[] {
    return positions
      ? positions.map((position) => this.column(position))
      : this.views.map((view) => view.column);
  }

  uids(): Float64Array {
    return numbersOf(this.rowIds.column);
  }

  /** The same rows with other columns. */
  withViews(views: readonly ColumnView[]): Table {
    return new Table(this.rowCount, views, this.rowIds);
  }

  pick(positions: readonly number[]): Table {
    return this.withViews(positions.map((position) => this.views[position]));
  }

  /** The rows at the given positions; `null` is all of them. Copies no cells, and each distinct index once. */
  take(rows: RowIndex | null): Table {
    if (!rows) return this;
    const composed = new Map<RowIndex, RowIndex>();
    const through = (view: ColumnView): ColumnView => {
      if (!view.rows) return view.at(rows);
      // Gathering the few cells first is cheaper than following two indexes for each of the many rows.
      if (!view.beneath && view.rows.length * 4 < rows.length)
        return ColumnView.lazy(() => view.column).at(rows);
      let index = composed.get(view.rows);
      if (!index) composed.set(view.rows, (index = gatherIntegers(view.rows, rows, -1)));
      return view.at(index);
    };
    return new Table(rows.length, this.views.map(through), through(this.rowIds));
  }

  slice(start: number, end: number): Table {
    return start === 0 && end >= this.rowCount
      ? this
      : this.take(rowRange(start, Math.min(end, this.rowCount)));
  }
}

function positionsView(rowCount: number): ColumnView {
  return ColumnView.lazy(() => numberColumn(new Float64Array(rowRange(0, rowCount))));
}
