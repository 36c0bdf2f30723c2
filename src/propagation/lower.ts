import { constantColumn, numberColumn, type Column } from '../columns/column.js';
import { Table } from '../columns/table.js';
import { test } from '../expression/evaluate.js';
import {
  among,
  anyOf,
  callsBack,
  childrenOf,
  columnTerm,
  constant,
  positionsIn,
  replaceColumns,
  type Term,
} from '../expression/term.js';
import { maskFound } from '../kernels/mask.js';
import { matchRows } from '../kernels/match.js';
import { followsInput, identityOf } from '../operators/engine/identity.js';
import type { Node } from '../operators/engine/node.js';
import type { Origin } from '../operators/engine/operator.js';
import { isPadded, type JoinStep } from '../operators/join/step.js';
import { isSource } from '../operators/source.js';
import { valueType } from '../schema/field.js';

// A condition made on one model is carried down its steps, as far as it can go, and becomes masks there.

/** Gives the condition that a node's rows must meet. It gets the node as it is being replayed. */
export type Test = (replayed: Node) => Term;

/** One condition, as the tests that it puts on nodes. A node is keyed by `siteOf`. */
export type Masks = ReadonlyMap<object, Test>;

/** The inputs to follow from one node down to another. */
export type Path = readonly number[];

/** Every version of a changing source is the same place to a selection. */
export function siteOf(node: Node): object {
  return (isSource(node) && node.step.feed) || node;
}

/** Past this many parts, a condition with its calculated fields written out is resolved to rows instead. */
const LARGEST_TERM = 2000;

/** The masks for a condition, or the path to the first step that it cannot be carried through. */
export function lower(top: Node, condition: Term): Masks | { readonly stuck: Path } {
  const landed = new Map<object, Term[]>();
  const land = (node: Node, term: Term): void =>
    void landed.set(siteOf(node), [...(landed.get(siteOf(node)) ?? []), term]);
  const pending: { node: Node; term: Term; via?: { input: number; from: number } }[] = [
    { node: top, term: condition },
  ];
  const largest = sizeOf(condition, Infinity) + LARGEST_TERM;

  for (const [at, { node, term }] of pending.entries()) {
    const ways = node.inputs.length > 0 ? waysDown(node, term) : [];
    if (!ways || ways.some((way) => way.term !== term && sizeOf(way.term, largest) > largest)) {
      const stuck: number[] = [];
      for (let { via } = pending[at]; via; { via } = pending[via.from]) stuck.push(via.input);
      return { stuck: stuck.reverse() };
    }
    // Two ways may meet again at one source, which must then keep the rows of both; so a fork filters for itself.
    if (ways.length !== 1) land(node, term);
    for (const { input, term: below } of ways)
      pending.push({ node: node.inputs[input], term: below, via: { input, from: at } });
  }
  return new Map(Array.from(landed, ([site, terms]) => [site, always(anyOf(terms))]));
}

function always(term: Term): Test {
  return () => term;
}

/** The condition as each input can test it; none when it must filter this node; `undefined` when it needs resolving. */
function waysDown(node: Node, term: Term): Origin[] | undefined {
  const origins = new Map(positionsIn(term).map((position) => [position, node.plan.origins(position)]));
  if ([...origins.values()].some((found) => found.length === 0)) return undefined;
  const ways = node.inputs.flatMap((_, input) => {
    const originOf = (position: number) => origins.get(position)!.find((origin) => origin.input === input);
    if (![...origins.keys()].every(originOf)) return [];
    return { input, term: replaceColumns(term, ({ position }) => originOf(position)!.term) };
  });
  const { op, type } = node.step as JoinStep;
  if (op !== 'join') return node.step.op === 'difference' ? ways.slice(0, 1) : ways;
  if (origins.size === 0) return ways.slice(0, 1);
  return ways.length === 1 && isPadded(type, ways[0].input) && holdsWhenMissing(term, node) ? [] : ways;
}

/** Whether a condition takes in the rows that an outer join fills with missing values. */
function holdsWhenMissing(term: Term, { schema }: Node): boolean {
  // A callback is not shown a row that the data may not have.
  if (callsBack(term)) return true;
  const blanks = schema.fields.map((field) => constantColumn(valueType(field), 1, null));
  return test(term, Table.of(1, blanks))[0] === 1;
}

function sizeOf(term: Term, most: number): number {
  let size = 1;
  for (const child of childrenOf(term)) if (size <= most) size += sizeOf(child, most - size);
  return size;
}

/** The node whose keys or rows are the identity of this one's rows. */
export function identityOwner(node: Node): Node {
  while (followsInput(node)) node = node.inputs[0];
  return node;
}

/** The masks that keep the rows of `node` that have one of these identities. */
export function lowerRows(node: Node, identities: readonly Column[]): Masks {
  const owner = identityOwner(node);
  const { keys } = owner.plan;
  if (keys) {
    const args = keys.map((position) => columnTerm(owner.schema.fields[position], position));
    const isEmpty = identities[0].kind === 'number' && identities[0].values.length === 0;
    const term = keys.length > 0 ? among(args, identities) : constant('boolean', +!isEmpty);
    const masks = lower(owner, term);
    return 'stuck' in masks ? new Map([[owner, () => term]]) : masks;
  }
  const isAmong = (replayed: Node): Term => ({
    kind: 'custom',
    type: 'boolean',
    args: [],
    step: { op: 'rows' },
    run: () =>
      numberColumn(new Float64Array(maskFound(matchRows(identityOf(replayed), identities, true).partners))),
  });
  return new Map([[siteOf(owner), isAmong]]);
}
