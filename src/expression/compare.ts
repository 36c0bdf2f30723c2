import { storedReader } from '../columns/cells.js';
import { lengthOf, numbersOf, type Column, type Stored, type TextColumn } from '../columns/column.js';
import { concatColumns } from '../columns/concat.js';
import { trimText } from '../columns/gather.js';
import { intersect, invert, maskCodes, maskPresent, maskRange, type Mask } from '../kernels/mask.js';
import { compareText, ranksOf } from '../kernels/ranks.js';

// Each mask here has in the rows where a comparison is true, so never one with a missing value.

/** The comparison that is true where this one is false. */
export const OPPOSITE: Record<string, string> = {
  '=': '<>',
  '<>': '=',
  '<': '>=',
  '>=': '<',
  '>': '<=',
  '<=': '>',
};

/** The comparison that says the same with its sides exchanged. */
export const MIRRORED: Record<string, string> = {
  '=': '=',
  '<>': '<>',
  '<': '>',
  '>': '<',
  '<=': '>=',
  '>=': '<=',
};

/** Whether the comparison holds when the left side is less, equal and greater. */
export function outcomes(operator: string): [number, number, number] {
  return [+operator.includes('<'), +operator.includes('='), +operator.includes('>')];
}

const scratch = new Float64Array(1);
const scratchBits = new BigInt64Array(scratch.buffer);

/** The next number above, or NaN when there is none. */
function nextUp(value: number): number {
  if (value === 0) return Number.MIN_VALUE;
  scratch[0] = value;
  scratchBits[0] += value > 0 ? 1n : -1n;
  return scratch[0];
}

/** The closed range of numbers that pass any comparison but `<>`. A NaN end makes it empty. */
export function rangeOf(operator: string, value: number): [number, number] {
  const [less, equal, greater] = outcomes(operator);
  return [
    less ? -Infinity : equal ? value : nextUp(value),
    greater ? Infinity : equal ? value : -nextUp(-value),
  ];
}

export function compareWithValue(column: Column, operator: string, value: string | number): Mask {
  if (column.kind === 'text') {
    const holds = outcomes(operator);
    const isEquality = holds[0] === holds[2];
    return maskText(column, (text) =>
      isEquality ? holds[+(text === value)] : holds[Math.sign(compareText(text, value as string)) + 1],
    );
  }
  const values = numbersOf(column);
  if (operator !== '<>') return maskRange(values, ...rangeOf(operator, value as number));
  return intersect(invert(maskRange(values, value as number, value as number)), maskPresent(column));
}

export function compareColumns(left: Column, operator: string, right: Column): Mask {
  const length = lengthOf(left);
  const ranks = left.kind === 'text' ? ranksOf(concatColumns([left, right])) : undefined;
  const lefts = ranks?.subarray(0, length) ?? numbersOf(left);
  const rights = ranks?.subarray(length) ?? numbersOf(right);
  const [less, equal, greater] = outcomes(operator);
  const mask = new Uint8Array(length);
  for (let row = 0; row < length; row++) {
    const a = lefts[row];
    const b = rights[row];
    mask[row] = (less & +(a < b)) | (equal & +(a === b)) | (greater & +(a > b));
  }
  return mask;
}

/** The rows whose value is in the set, when `wanted`; else those whose value is present and not in it. */
export function compareWithSet(column: Column, members: ReadonlySet<Stored>, wanted: boolean): Mask {
  if (column.kind === 'text') return maskText(column, (text) => +(members.has(text) === wanted));
  const read = storedReader(column);
  return new Uint8Array(lengthOf(column)).map((_, row) => {
    const value = read(row) as Stored;
    return +(value !== null && members.has(value) === wanted);
  });
}

/** Tests each text of the dictionary once. */
function maskText(column: TextColumn, test: (text: string) => number): Mask {
  const { codes, dictionary } = trimText(column);
  const byCode = new Uint8Array(dictionary.size);
  for (let code = 1; code < byCode.length; code++) byCode[code] = test(dictionary.values[code] as string);
  return maskCodes(codes, byCode);
}
