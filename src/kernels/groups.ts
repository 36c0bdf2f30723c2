import type { RowIndex } from '../columns/gather.js';

/** Which group each row is in. A group may have no rows. */
export interface Grouping {
  /** For each row, a number below `count`. */
  readonly ids: Int32Array;
  readonly count: number;
}

/** A grouping found in data: groups are numbered in order of first appearance. */
export interface Groups extends Grouping {
  readonly firstRows: RowIndex;
}

/** Rows laid out group after group. Group `g` is `rows[starts[g]]` up to `rows[starts[g + 1]]`. */
export interface Partition {
  readonly rows: RowIndex;
  readonly starts: Int32Array;
}

/** Rows keep their order within a group. */
export function partition({ ids, count }: Grouping): Partition {
  const starts = new Int32Array(count + 1);
  for (let row = 0; row < ids.length; row++) starts[ids[row] + 1]++;
  for (let group = 0; group < count; group++) starts[group + 1] += starts[group];
  const next = starts.slice(0, count);
  const rows = new Int32Array(ids.length);
  for (let row = 0; row < ids.length; row++) rows[next[ids[row]]++] = row;
  return { rows, starts };
}

/** The numbers that are present, laid out group after group. */
export function partitionNumbers(
  values: Float64Array,
  { ids, count }: Grouping,
): { values: Float64Array; starts: Int32Array } {
  const starts = new Int32Array(count + 1);
  for (let row = 0; row < ids.length; row++) if (values[row] === values[row]) starts[ids[row] + 1]++;
  for (let group = 0; group < count; group++) starts[group + 1] += starts[group];
  const next = starts.slice(0, count);
  const out = new Float64Array(starts[count]);
  for (let row = 0; row < ids.length; row++) {
    const value = values[row];
    if (value === value) out[next[ids[row]]++] = value;
  }
  return { values: out, starts };
}
