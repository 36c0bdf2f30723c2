import type { Frames } from './frames.js';
import { interpolate } from './quantile.js';
import { sortRows } from './sort.js';

// Reducers that need to know which values a frame holds. No value is missing, and an empty frame gives NaN.

/** Numbers the distinct values from 0, in rising order. */
function denseRanks(values: Float64Array): { ranks: Int32Array; count: number } {
  const ranks = new Int32Array(values.length);
  let count = 0;
  let last = NaN;
  for (const i of sortRows([{ values }], values.length)) {
    if (values[i] !== last) count++;
    last = values[i];
    ranks[i] = count - 1;
  }
  return { ranks, count };
}

/** Tells `change` of each value as it enters (1) and leaves (-1) the frame, in the order of the values. */
function sweep(
  { starts, ends }: Frames,
  change: (i: number, by: number) => void,
  read: () => number,
): Float64Array {
  const out = new Float64Array(starts.length);
  for (let i = 0, start = 0, end = 0; i < out.length; i++) {
    while (end < ends[i]) change(end++, 1);
    while (start < starts[i]) change(start++, -1);
    out[i] = start < end ? read() : NaN;
  }
  return out;
}

export function frameDistinctCounts(values: Float64Array, frames: Frames): Float64Array {
  const { ranks, count } = denseRanks(values);
  const times = new Int32Array(count);
  let distinct = 0;
  const change = (i: number, by: number): void => {
    if ((times[ranks[i]] += by) === (by > 0 ? 1 : 0)) distinct += by;
  };
  return sweep(frames, change, () => distinct);
}

/** The leaves in a binary tree over `count` values. The root is node 1, and node n has children 2n and 2n + 1. */
const leavesFor = (count: number): number => 2 ** (32 - Math.clz32(Math.max(count, 1) - 1));

/** The position of each frame's commonest value; among equals, of the one that comes first. */
export function frameModes(values: Float64Array, frames: Frames): Float64Array {
  const { ranks, count } = denseRanks(values);
  const leaves = leavesFor(count);
  // For each node, how often its best value is in the frame, and where it first is.
  const times = new Int32Array(2 * leaves);
  const firsts = new Int32Array(2 * leaves);
  const nextSame = new Int32Array(values.length);
  for (let i = values.length - 1; i >= 0; i--) {
    nextSame[i] = firsts[leaves + ranks[i]];
    firsts[leaves + ranks[i]] = i;
  }
  const change = (i: number, by: number): void => {
    let node = leaves + ranks[i];
    times[node] += by;
    if (by < 0) firsts[node] = nextSame[i];
    for (; node > 1; node >>= 1) {
      const lead = times[node] - times[node ^ 1] || firsts[node ^ 1] - firsts[node];
      const best = lead > 0 ? node : node ^ 1;
      times[node >> 1] = times[best];
      firsts[node >> 1] = firsts[best];
    }
  };
  return sweep(frames, change, () => firsts[1]);
}

/** A tree that counts the frame's values by rank. `least` is filled in for the leaves. */
function countingTree(values: Float64Array) {
  const { ranks, count } = denseRanks(values);
  const leaves = leavesFor(count);
  const least = new Float64Array(2 * leaves);
  ranks.forEach((rank, i) => (least[leaves + rank] = values[i]));
  const counts = new Int32Array(2 * leaves);
  const change = (i: number, by: number): void => {
    for (let node = leaves + ranks[i]; node > 0; node >>= 1) counts[node] += by;
  };
  return { ranks, leaves, least, counts, change };
}

export function frameQuantiles(values: Float64Array, frames: Frames, p: number): Float64Array {
  const { leaves, least, counts, change } = countingTree(values);
  const nth = (n: number): number => {
    let node = 1;
    while (node < leaves) if (n >= counts[(node *= 2)]) n -= counts[node++];
    return least[node];
  };
  return sweep(frames, change, () => {
    const place = (counts[1] - 1) * p;
    return interpolate(nth(Math.floor(place)), nth(Math.ceil(place)), place % 1);
  });
}

/** The mean distance from the mean, which is twice the excess of the values above it, over the count. */
export function frameDeviations(values: Float64Array, frames: Frames): Float64Array {
  const { ranks, leaves, least, counts, change } = countingTree(values);
  // By how much a node's values exceed its least, in all. Made afresh from its children, so nothing drifts.
  const excess = new Float64Array(2 * leaves);
  const update = (i: number, by: number): void => {
    change(i, by);
    for (let node = (leaves + ranks[i]) >> 1; node > 0; node >>= 1) {
      const low = counts[2 * node] > 0 ? 2 * node : 2 * node + 1;
      const high = 2 * node + 1;
      least[node] = least[low];
      excess[node] = excess[low];
      if (low < high && counts[high] > 0)
        excess[node] += excess[high] + counts[high] * (least[high] - least[low]);
    }
  };
  return sweep(frames, update, () => {
    const mean = excess[1] / counts[1];
    let above = Number.isFinite(least[1] + mean) ? 0 : NaN;
    for (let node = 1; node < leaves;) {
      node = 2 * node + 1;
      const margin = least[node] - least[1] - mean;
      if (counts[node] > 0 && margin < 0) continue;
      if (counts[node] > 0) above += excess[node] + counts[node] * margin;
      node--;
    }
    return (2 * above) / counts[1];
  });
}
