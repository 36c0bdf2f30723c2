import { inBlocks } from '../columns/blocks.js';

/** The least and the greatest value that is present: Infinity and -Infinity when none is. */
export function extentOf(values: Float64Array): [least: number, greatest: number] {
  const extent = Float64Array.of(Infinity, -Infinity);
  inBlocks(values.length, (start, end) => widen(extent, values, start, end));
  return [extent[0], extent[1]];
}

function widen(extent: Float64Array, values: Float64Array, row: number, end: number): void {
  let least = extent[0];
  let greatest = extent[1];
  for (; row < end; row++) {
    const value = values[row];
    if (value < least) least = value;
    if (value > greatest) greatest = value;
  }
  extent[0] = least;
  extent[1] = greatest;
}
