import { inBlocks } from './blocks.js';

/** What holds of every cell of a column of numbers, and so of any subset of them. */
export interface Bounds {
  /** No value lies outside these. With no values they are Infinity and -Infinity. */
  least: number;
  greatest: number;
  /** True only if no value has a fraction. */
  isWhole: boolean;
  /** True only if no cell is missing. */
  isComplete: boolean;
}

export function boundsOf(values: Float64Array): Bounds {
  const bounds = emptyBounds();
  inBlocks(values.length, (start, end) => widenBounds(bounds, values, start, end));
  return bounds;
}

export function emptyBounds(): Bounds {
  return { least: Infinity, greatest: -Infinity, isWhole: true, isComplete: true };
}

/** Makes bounds hold of some more cells. */
export function widenBounds(bounds: Bounds, values: Float64Array, row: number, end: number): void {
  while ((row = skipInside(values, bounds.least, bounds.greatest, bounds.isWhole, row, end)) < end) {
    const value = values[row++];
    if (value < bounds.least) bounds.least = value;
    if (value > bounds.greatest) bounds.greatest = value;
    if (value !== value) bounds.isComplete = false;
    else if (Math.floor(value) !== value) bounds.isWhole = false;
  }
}

/** The first row from `row` on that the bounds do not already hold of. */
function skipInside(
  values: Float64Array,
  least: number,
  greatest: number,
  isWhole: boolean,
  row: number,
  end: number,
): number {
  for (; row + 4 <= end; row += 4) {
    const a = values[row];
    const b = values[row + 1];
    const c = values[row + 2];
    const d = values[row + 3];
    if (!areWithin(a, b, c, d, least, greatest)) break;
    if (
      isWhole &&
      !(Math.floor(a) === a && Math.floor(b) === b && Math.floor(c) === c && Math.floor(d) === d)
    )
      break;
  }
  for (; row < end; row++) {
    const value = values[row];
    if (!(value >= least && value <= greatest) || (isWhole && Math.floor(value) !== value)) break;
  }
  return row;
}

function areWithin(a: number, b: number, c: number, d: number, least: number, greatest: number): boolean {
  return (
    a >= least &&
    a <= greatest &&
    b >= least &&
    b <= greatest &&
    c >= least &&
    c <= greatest &&
    d >= least &&
    d <= greatest
  );
}
