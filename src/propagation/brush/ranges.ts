import { numbersOf } from '../../columns/column.js';
import type { RowIndex } from '../../columns/gather.js';
import { MIRRORED, rangeOf } from '../../expression/compare.js';
import { evaluate } from '../../expression/evaluate.js';
import { printTerm } from '../../expression/print.js';
import { findTerms, type Term } from '../../expression/term.js';
import { sortRows } from '../../kernels/sort.js';
import type { Node } from '../../operators/engine/node.js';

/** A condition that keeps the numbers from `low` to `high`, both included. */
export interface Range {
  readonly subject: Term;
  /** The subject as text, which is the same for each move of one brush. */
  readonly axis: string;
  readonly low: number;
  readonly high: number;
}

export function rangeIn(term: Term, { schema }: Node): Range | undefined {
  if (term.kind !== 'call' || !Object.hasOwn(MIRRORED, term.name) || term.name === '<>') return undefined;
  const isMirrored = term.args[0].kind === 'constant';
  const [subject, bound] = isMirrored ? term.args.toReversed() : term.args;
  if (bound.kind !== 'constant' || typeof bound.value !== 'number') return undefined;
  if (findTerms(subject, ({ kind }) => kind === 'custom' || kind === 'among').length > 0) return undefined;
  const [low, high] = rangeOf(isMirrored ? MIRRORED[term.name] : term.name, bound.value);
  return { subject, axis: printTerm(subject, schema.names), low, high };
}

/** A node's rows in the order of one axis. The views over the node share it. */
export class Order {
  /** Rows with no value come last. */
  readonly rows: RowIndex;
  readonly #values: Float64Array;

  constructor(values: Float64Array) {
    this.#values = values;
    this.rows = sortRows([{ values }], values.length);
  }

  /** The stretch of `rows` that is inside all the ranges. */
  stretch(ranges: readonly Range[]): [start: number, end: number] {
    const low = Math.max(...ranges.map((range) => range.low));
    const high = Math.min(...ranges.map((range) => range.high));
    return low <= high
      ? [this.#countWhile((value) => value < low), this.#countWhile((value) => value <= high)]
      : [0, 0];
  }

  #countWhile(holds: (value: number) => boolean): number {
    let [from, to] = [0, this.rows.length];
    while (from < to) {
      const middle = (from + to) >>> 1;
      if (holds(this.#values[this.rows[middle]])) from = middle + 1;
      else to = middle;
    }
    return from;
  }
}

const ORDERS_KEPT = 4;
const orders = new WeakMap<Node, Map<string, Order>>();

export function orderOf(floor: Node, { axis, subject }: Range): Order {
  const known = orders.get(floor) ?? new Map<string, Order>();
  const order = known.get(axis) ?? new Order(numbersOf(evaluate(subject, floor.table)));
  known.delete(axis);
  orders.set(floor, new Map([...known.set(axis, order)].slice(-ORDERS_KEPT)));
  return order;
}
