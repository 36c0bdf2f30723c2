const SHORT = 24;
/** A stretch up to this long fits in the cache, and gets a bucket for each key. */
export const CACHED = 16_384;
/** For a longer one: few enough that every bucket's write position stays in the cache. */
export const FEW_BUCKETS = 512;
/** Each level narrows the range by the bucket count, so only keys spread over many magnitudes get this deep. */
const DEEPEST = 8;

const endsByDepth: Int32Array[] = [];

/**
 * Sorts stretches of keys, carrying their rows; ties keep their order. Deals the keys into buckets by where they
 * fall between the least and the greatest, then does the same inside each bucket that is not yet short.
 */
export class BucketSorter {
  readonly keys: Float64Array;
  readonly rows: Int32Array;
  // A stretch is dealt to the start of these, so that short ones keep using the same cached memory.
  #spareKeys = new Float64Array(0);
  #spareRows = new Int32Array(0);

  constructor(rowCount: number) {
    this.keys = new Float64Array(rowCount);
    this.rows = new Int32Array(rowCount);
  }

  /** NaN is missing. */
  sort(start: number, end: number, missingFirst = false, depth = 0): void {
    const { keys, rows } = this;
    const length = end - start;
    if (length < 2) return;
    let least = Infinity;
    let greatest = -Infinity;
    for (let i = start; i < end; i++) {
      const key = keys[i];
      if (!(key >= least)) least = Math.min(least, key);
      if (key > greatest) greatest = key;
    }
    if (least === greatest) return;
    if (!Number.isFinite(least) || greatest === Infinity)
      return this.sort(...this.#setEndsAside(start, end, missingFirst));
    if (length <= SHORT) return insertionSort(keys, rows, start, keys, rows, start, end);
    const buckets = length > CACHED ? FEW_BUCKETS : length;
    const scale = (buckets - 1) / (greatest - least);
    if (depth === DEEPEST || scale === 0 || scale === Infinity) return this.#compare(start, end);

    const ends = (endsByDepth[depth] ??= new Int32Array(CACHED)).fill(0, 0, buckets);
    const largest = findStarts(keys, start, end, least, scale, ends, buckets);
    this.#reserve(length);
    deal(keys, rows, start, end, least, scale, ends, this.#spareKeys, this.#spareRows);
    // Buckets are in order among themselves, so one insertion pass finishes all the short ones.
    if (largest <= SHORT) return insertionSort(this.#spareKeys, this.#spareRows, 0, keys, rows, start, end);
    this.#takeBack(start, length);
    let unsorted = start;
    for (let bucket = 0, from = start; bucket < buckets; from = start + ends[bucket++]) {
      const to = start + ends[bucket];
      if (to - from <= SHORT) continue;
      insertionSort(keys, rows, unsorted, keys, rows, unsorted, from);
      this.sort(from, (unsorted = to), false, depth + 1);
    }
    insertionSort(keys, rows, unsorted, keys, rows, unsorted, end);
  }

  /** Missing and infinite keys have no place on a scale. Deals them to the ends, and returns the stretch between. */
  #setEndsAside(start: number, end: number, missingFirst: boolean): [start: number, end: number] {
    const { keys, rows } = this;
    const FINITE = 2;
    const classOf = (key: number): number =>
      key - key === 0 ? FINITE : key !== key ? (missingFirst ? 0 : 4) : key < 0 ? 1 : 3;
    const next = new Int32Array(6);
    for (let i = start; i < end; i++) next[classOf(keys[i]) + 1]++;
    for (let kind = 1; kind < next.length; kind++) next[kind] += next[kind - 1];
    this.#reserve(end - start);
    for (let i = start; i < end; i++) {
      const to = next[classOf(keys[i])]++;
      this.#spareKeys[to] = keys[i];
      this.#spareRows[to] = rows[i];
    }
    this.#takeBack(start, end - start);
    return [start + next[FINITE - 1], start + next[FINITE]];
  }

  #compare(start: number, end: number): void {
    const keys = this.keys.slice(start, end);
    const rows = this.rows.slice(start, end);
    const order = Array.from(rows.keys()).sort((a, b) => keys[a] - keys[b]);
    order.forEach((from, i) => {
      this.keys[start + i] = keys[from];
      this.rows[start + i] = rows[from];
    });
  }

  #reserve(length: number): void {
    if (length <= this.#spareRows.length) return;
    const room = Math.min(length * 2, this.rows.length);
    this.#spareKeys = new Float64Array(room);
    this.#spareRows = new Int32Array(room);
  }

  #takeBack(start: number, length: number): void {
    this.keys.set(this.#spareKeys.subarray(0, length), start);
    this.rows.set(this.#spareRows.subarray(0, length), start);
  }
}

/** Leaves in `starts` where each bucket starts, and returns the size of the largest. */
function findStarts(
  keys: Float64Array,
  start: number,
  end: number,
  least: number,
  scale: number,
  starts: Int32Array,
  buckets: number,
): number {
  for (let i = start; i < end; i++) starts[((keys[i] - least) * scale) | 0]++;
  let largest = 0;
  for (let bucket = 0, next = 0; bucket < buckets; bucket++) {
    const size = starts[bucket];
    starts[bucket] = next;
    next = (next + size) | 0;
    if (size > largest) largest = size;
  }
  return largest;
}

/** Moves each entry of `next` from the start of its bucket to the end. */
function deal(
  keys: Float64Array,
  rows: Int32Array,
  start: number,
  end: number,
  least: number,
  scale: number,
  next: Int32Array,
  toKeys: Float64Array,
  toRows: Int32Array,
): void {
  for (let i = start; i < end; i++) {
    const key = keys[i];
    const to = next[((key - least) * scale) | 0]++;
    toKeys[to] = key;
    toRows[to] = rows[i];
  }
}

/** Reads one pair of arrays from `from` on, and leaves the result in the other; they may be the same pair. */
function insertionSort(
  fromKeys: Float64Array,
  fromRows: Int32Array,
  from: number,
  keys: Float64Array,
  rows: Int32Array,
  start: number,
  end: number,
): void {
  for (let i = start; i < end; i++, from++) {
    const key = fromKeys[from];
    const row = fromRows[from];
    let to = i;
    for (; to > start && keys[to - 1] > key; to--) {
      keys[to] = keys[to - 1];
      rows[to] = rows[to - 1];
    }
    keys[to] = key;
    rows[to] = row;
  }
}
