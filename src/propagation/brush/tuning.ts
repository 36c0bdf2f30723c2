/** When the shortcuts apply, and how much they may hold. Tests change these to reach every path on small tables. */
export const tuning = {
  /** Below this many rows a plain replay is quick enough. `Infinity` turns the shortcuts off. */
  leastRows: 10_000,
  /** Rows in a block. A brush scans at most two blocks for each view. */
  blockRows: 4096,
  /** Numbers in one view's partial aggregates: 16 MiB. A view with many groups gets larger blocks, or no index. */
  mostCells: 2 ** 21,
};
