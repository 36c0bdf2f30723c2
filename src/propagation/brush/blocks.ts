import type { RowIndex } from '../../columns/gather.js';
import { groupingAt, type Grouping } from '../../kernels/groups.js';
import type { Mask } from '../../kernels/mask.js';
import type { Channel } from './channels.js';
import { tuning } from './tuning.js';

/** Each level merges this many blocks of the level below, so that a wide range takes few merges. */
const FAN = 16;

/** The rows in a block for a view, or `undefined` when it has too many groups for blocks to pay. */
export function blockSize(
  rowCount: number,
  groupCount: number,
  channels: readonly Channel[],
): number | undefined {
  const cellsInBlock = groupCount * channels.reduce((width, channel) => width + channel.width, 0);
  const blockCount = Math.floor(tuning.mostCells / cellsInBlock);
  return blockCount < FAN ? undefined : Math.max(tuning.blockRows, Math.ceil(rowCount / blockCount));
}

/** One view's partial aggregates for each block of an order of its rows. */
export class BlockIndex {
  readonly #order: RowIndex;
  readonly #size: number;
  readonly #grouping: Grouping;
  readonly #live: Mask | undefined;
  readonly #channels: readonly Channel[];
  /** By channel, then level: the partial results of every group for one block after another. */
  readonly #levels: Float64Array[][];

  /** `order` holds each of the view's rows once, or -1 for a gap. `live` has in those that other selections keep. */
  constructor(
    order: RowIndex,
    size: number,
    grouping: Grouping,
    live: Mask | undefined,
    channels: readonly Channel[],
  ) {
    [this.#order, this.#size, this.#grouping, this.#live, this.#channels] = [
      order,
      size,
      grouping,
      live,
      channels,
    ];
    const blockCount = Math.ceil(order.length / size);
    const cells = { ids: cellOfEachRow(order, size, grouping, live), count: blockCount * grouping.count + 1 };
    this.#levels = channels.map((channel) => {
      const levels = [channel.scan(null, cells)];
      for (let count = Math.floor(blockCount / FAN); count > 0; count = Math.floor(count / FAN)) {
        levels.push(coarsen(channel, levels.at(-1)!, count, grouping.count * channel.width));
      }
      return levels;
    });
  }

  /** For each channel, every group's result over a stretch of the order. */
  reduce(start: number, end: number): Float64Array[] {
    const first = Math.ceil(start / this.#size);
    const last = Math.max(first, Math.floor(end / this.#size));
    const rows = this.#liveRows(
      this.#order.subarray(start, Math.min(end, first * this.#size)),
      this.#order.subarray(last * this.#size, end),
    );
    const grouping = groupingAt(this.#grouping, rows);
    return this.#channels.map((channel, i) => {
      const partials = channel.scan(rows, grouping);
      let [from, to] = [first, last];
      for (const level of this.#levels[i]) {
        // What does not fill a whole block of the next level is merged at this one.
        while (from < to && from % FAN !== 0) channel.merge(partials, level, from++ * partials.length);
        while (from < to && to % FAN !== 0) channel.merge(partials, level, --to * partials.length);
        [from, to] = from < to ? [from / FAN, to / FAN] : [0, 0];
      }
      return channel.finish(partials);
    });
  }

  #liveRows(...edges: RowIndex[]): RowIndex {
    const live = this.#live;
    const rows = new Int32Array(edges[0].length + edges[1].length);
    let count = 0;
    for (const edge of edges) {
      for (let i = 0; i < edge.length; i++)
        if (edge[i] >= 0 && (!live || live[edge[i]])) rows[count++] = edge[i];
    }
    return rows.subarray(0, count);
  }
}

/** Numbers each row by its block and group. Rows that are not live go to one cell past the end. */
function cellOfEachRow(
  order: RowIndex,
  size: number,
  { ids, count }: Grouping,
  live: Mask | undefined,
): Int32Array {
  const cells = new Int32Array(ids.length);
  let firstCell = 0;
  for (let start = 0; start < order.length; start += size, firstCell += count) {
    const end = Math.min(start + size, order.length);
    for (let i = start; i < end; i++) if (order[i] >= 0) cells[order[i]] = firstCell;
  }
  for (let row = 0; row < cells.length; row++)
    cells[row] = !live || live[row] ? cells[row] + ids[row] : firstCell;
  return cells;
}

function coarsen(channel: Channel, below: Float64Array, blockCount: number, stride: number): Float64Array {
  const level = new Float64Array(blockCount * stride);
  for (let block = 0; block < blockCount; block++) {
    const into = level.subarray(block * stride, (block + 1) * stride);
    into.set(below.subarray(block * FAN * stride, (block * FAN + 1) * stride));
    for (let i = 1; i < FAN; i++) channel.merge(into, below, (block * FAN + i) * stride);
  }
  return level;
}
