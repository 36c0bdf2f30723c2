/** Keys and the rows they belong to, with room to scatter both. */
export interface SortSpace {
  readonly keys: Float64Array;
  readonly rows: Int32Array;
  readonly spareKeys: Float64Array;
  readonly spareRows: Int32Array;
}

const SHORT = 24;
/** Few enough that every bucket's write position stays in cache. */
const MOST_BUCKETS = 1024;
/** Each level narrows the range by the bucket count, so only keys spread over many magnitudes get this deep. */
const DEEPEST = 8;

const endsByDepth: Int32Array[] = [];

/**
 * Stable sort of a stretch of finite keys, carrying their rows. Deals the keys into buckets by where they fall
 * between the least and the greatest, then does the same inside each bucket that is not yet short.
 */
export function sortStretch(space: SortSpace, start: number, end: number, depth = 0): void {
  const { keys, rows, spareKeys, spareRows } = space;
  if (end - start <= SHORT) return insertionSort(keys, rows, keys, rows, start, end);
  let least = keys[start];
  let greatest = least;
  for (let i = start + 1; i < end; i++) {
    const key = keys[i];
    if (key < least) least = key;
    if (key > greatest) greatest = key;
  }
  if (least === greatest) return;
  const buckets = end - start > MOST_BUCKETS * 4 ? MOST_BUCKETS : end - start;
  const scale = (buckets - 1) / (greatest - least);
  if (depth === DEEPEST || scale === 0 || scale === Infinity) return comparisonSort(space, start, end);

  const ends = (endsByDepth[depth] ??= new Int32Array(MOST_BUCKETS * 4 + 1)).fill(0, 0, buckets + 1);
  deal(space, start, end, least, scale, ends, buckets);
  let unsorted = start;
  for (let bucket = 0, from = start; bucket < buckets; from = ends[bucket++]) {
    const to = ends[bucket];
    if (to - from <= SHORT) continue;
    // Neighbouring short buckets are in order among themselves, so one insertion pass finishes them all.
    insertionSort(spareKeys, spareRows, keys, rows, unsorted, from);
    keys.set(spareKeys.subarray(from, to), from);
    rows.set(spareRows.subarray(from, to), from);
    sortStretch(space, from, to, depth + 1);
    unsorted = to;
  }
  insertionSort(spareKeys, spareRows, keys, rows, unsorted, end);
}

/** Scatters into the spare arrays, and leaves in `ends` where each bucket ends. */
function deal(
  { keys, rows, spareKeys, spareRows }: SortSpace,
  start: number,
  end: number,
  least: number,
  scale: number,
  ends: Int32Array,
  buckets: number,
): void {
  for (let i = start; i < end; i++) ends[(((keys[i] - least) * scale) | 0) + 1]++;
  ends[0] = start;
  for (let bucket = 1; bucket < buckets; bucket++) ends[bucket] += ends[bucket - 1];
  for (let i = start; i < end; i++) {
    const key = keys[i];
    const to = ends[((key - least) * scale) | 0]++;
    spareKeys[to] = key;
    spareRows[to] = rows[i];
  }
}

/** Reads from one pair of arrays and leaves the result in the other; they may be the same pair. */
function insertionSort(
  fromKeys: Float64Array,
  fromRows: Int32Array,
  keys: Float64Array,
  rows: Int32Array,
  start: number,
  end: number,
): void {
  for (let i = start; i < end; i++) {
    const key = fromKeys[i];
    const row = fromRows[i];
    let to = i;
    for (; to > start && keys[to - 1] > key; to--) {
      keys[to] = keys[to - 1];
      rows[to] = rows[to - 1];
    }
    keys[to] = key;
    rows[to] = row;
  }
}

function comparisonSort({ keys, rows }: SortSpace, start: number, end: number): void {
  const oldKeys = keys.slice(start, end);
  const oldRows = rows.slice(start, end);
  const order = Array.from(oldRows.keys()).sort((a, b) => oldKeys[a] - oldKeys[b]);
  order.forEach((from, i) => {
    keys[start + i] = oldKeys[from];
    rows[start + i] = oldRows[from];
  });
}
