import { numberColumn, numbersOf } from '../../columns/column.js';
import type { Functions, ScalarFunction } from './definition.js';

type Loop = (out: Float64Array, a: Float64Array, b: Float64Array) => void;

// Each operator has a loop of its own, so that no call is made for each row.
function operator(loop: Loop): ScalarFunction {
  return {
    takes: ['number', 'number'],
    gives: 'number',
    run([a, b]) {
      const out = new Float64Array(numbersOf(a).length);
      loop(out, numbersOf(a), numbersOf(b));
      return numberColumn(out);
    },
  };
}

const unary = (compute: (x: number) => number): ScalarFunction => ({
  takes: ['number'],
  gives: 'number',
  run: ([xs]) => numberColumn(numbersOf(xs).map((x) => compute(x))),
});

/** With `fallback`, the second argument may be left out. */
const binary = (compute: (x: number, y: number) => number, fallback?: number): ScalarFunction => ({
  takes: ['number', 'number'],
  needs: fallback === undefined ? 2 : 1,
  gives: 'number',
  run(args) {
    const [xs, ys] = args.map(numbersOf);
    return numberColumn(xs.map((x, row) => compute(x, args.length > 1 ? ys[row] : (fallback as number))));
  },
});

/** Halves go away from zero, as in SQL. Adding zero turns -0 into 0. */
export function roundHalfAway(x: number): number {
  return Math.sign(x) * Math.round(Math.abs(x)) + 0;
}

function toDigits(round: (x: number) => number): ScalarFunction {
  return binary((x, digits) => {
    const scale = 10 ** Math.abs(Math.trunc(digits));
    const rounded = digits < 0 ? round(x / scale) * scale : round(x * scale) / scale;
    return Number.isFinite(rounded) || Number.isNaN(digits) ? rounded + 0 : digits < 0 ? x * 0 : x;
  }, 0);
}

const logarithm = (log: (x: number) => number): ScalarFunction => unary((x) => (x > 0 ? log(x) : NaN));

const PLAIN = [
  'abs',
  'sign',
  'ceil',
  'floor',
  'sqrt',
  'cbrt',
  'exp',
  'sin',
  'cos',
  'tan',
  'asin',
  'acos',
  'atan',
] as const;

export const MATH_FUNCTIONS: Functions = {
  '+': operator((out, a, b) => {
    for (let row = 0; row < out.length; row++) out[row] = a[row] + b[row];
  }),
  '-': operator((out, a, b) => {
    for (let row = 0; row < out.length; row++) out[row] = a[row] - b[row];
  }),
  '*': operator((out, a, b) => {
    for (let row = 0; row < out.length; row++) out[row] = a[row] * b[row];
  }),
  '/': operator((out, a, b) => {
    for (let row = 0; row < out.length; row++) out[row] = b[row] === 0 ? NaN : a[row] / b[row];
  }),
  '%': binary((x, y) => (x % y) + 0),
  'unary -': unary((x) => 0 - x),
  ...Object.fromEntries(PLAIN.map((name) => [name, unary((x) => Math[name](x) + 0)])),
  round: toDigits(roundHalfAway),
  trunc: toDigits(Math.trunc),
  ln: logarithm(Math.log),
  log2: logarithm(Math.log2),
  log10: logarithm(Math.log10),
  // JavaScript's NaN ** 0 is 1, and zero to a negative power is a division by zero.
  pow: binary((x, y) => (Number.isNaN(x) || (x === 0 && y < 0) ? NaN : x ** y)),
  atan2: binary(Math.atan2),
  degrees: unary((x) => x * (180 / Math.PI)),
  radians: unary((x) => x * (Math.PI / 180)),
};
