import { allOf } from '../expression/term.js';
import { inputsFirst, Node } from '../operators/engine/node.js';
import { isPadded, type JoinStep, type JoinType } from '../operators/join/step.js';
import { isSource } from '../operators/source.js';
import { withShortcuts } from './brush/shortcut.js';
import type { Masks } from './lower.js';
import { maskNode } from './mask-node.js';
import { isShielded, siteOf } from './site.js';

// A changed selection and changed data both mean: the same steps again, over today's source rows, with a filter
// put in wherever a selection has a mask. Nodes are only made here; they run when they are read.

export interface Replay {
  readonly node: Node;
  /** What the rows depend on: the selections that reach the node, and the versions of its sources. */
  readonly causes: ReadonlySet<object>;
  /** Whether any of those is a selection. */
  readonly isSelected: boolean;
}

interface Visit {
  /** Over today's rows, with no selection. */
  readonly base: Node;
  readonly node: Node;
  readonly reachedBy: ReadonlySet<Masks>;
}

interface Made {
  readonly from: readonly unknown[];
  readonly node: Node;
  round: number;
}

/** Replays by the node they replay, so that views that share steps share the work. */
const made = new WeakMap<Node, Made[]>();
let round = 0;

/** Marks a change to any selection or source. A replay that goes unused for a whole round is let go. */
export function nextRound(): void {
  round++;
}

export function currentRound(): number {
  return round;
}

export function replay(top: Node, selections: readonly Masks[]): Replay {
  const visits = new Map<Node, Visit>();
  const versions: Node[] = [];
  for (const original of inputsFirst(top)) {
    const below = original.inputs.map((input) => visits.get(input)!);
    const base = isSource(original) ? (original.step.feed?.current ?? original) : rebased(original, below);
    if (isSource(original)) versions.push(base);

    const seen = below.map((visit, input) => (isShielded(original, input) ? unselected(visit.base) : visit));
    const inputs = seen.map((visit) => visit.node);
    let node = base;
    if (inputs.some((input, i) => input !== below[i].base)) {
      const type = narrowedType(original, seen);
      const plan = type ? { ...original.plan, step: { ...original.step, type } } : original.plan;
      node = shared(
        original,
        [base, type, ...inputs],
        () => new Node(withShortcuts(original.operator), plan, inputs, original.settings, base),
      );
    }

    const here = selections.filter((masks) => masks.has(siteOf(original)));
    if (here.length > 0) {
      const unmasked = node;
      node = shared(original, [unmasked, ...here], () =>
        maskNode(unmasked, allOf(here.map((masks) => masks.get(siteOf(original))!(unmasked))), base),
      );
    }
    const reachedBy =
      seen.length === 1 && here.length === 0
        ? seen[0].reachedBy
        : new Set([...here, ...seen.flatMap((visit) => [...visit.reachedBy])]);
    visits.set(original, { base, node, reachedBy });
  }
  const { node, reachedBy } = visits.get(top)!;
  return { node, causes: new Set([...reachedBy, ...versions]), isSelected: reachedBy.size > 0 };
}

export function isSameReplay(a: Replay, b: Replay): boolean {
  return a.causes.size === b.causes.size && [...a.causes].every((cause) => b.causes.has(cause));
}

const latestBase = new WeakMap<Node, Node>();

function rebased(original: Node, below: readonly Visit[]): Node {
  const isOver = (node: Node | undefined): node is Node =>
    below.every(({ base }, i) => node?.inputs[i] === base);
  if (isOver(original)) return original;
  let base = latestBase.get(original);
  if (!isOver(base)) {
    const { operator, plan, settings } = original as Node;
    latestBase.set(
      original,
      (base = new Node(
        operator,
        plan,
        below.map((visit) => visit.base),
        settings,
      )),
    );
  }
  return base;
}

function shared(original: Node, from: readonly unknown[], make: () => Node): Node {
  const recent = (made.get(original) ?? []).filter((entry) => entry.round >= round - 1);
  let entry = recent.find(
    (other) => other.from.length === from.length && other.from.every((part, i) => part === from[i]),
  );
  if (!entry) recent.push((entry = { from, node: make(), round }));
  entry.round = round;
  made.set(original, recent);
  return entry.node;
}

function unselected(base: Node): Visit {
  return { base, node: base, reachedBy: new Set() };
}

/**
 * A selection that reaches only the padded side of an outer join drops the rows with no selected partner, unless it
 * says for itself which rows of the join it keeps.
 */
function narrowedType(node: Node, sides: readonly Visit[]): JoinType | undefined {
  const { step } = node;
  if (step.op !== 'join') return undefined;
  const { type } = step as JoinStep;
  const [padsLeft, padsRight] = [0, 1].map(
    (side) =>
      isPadded(type, side) &&
      [...sides[side].reachedBy].every((masks) => masks.has(node) || sides[1 - side].reachedBy.has(masks)),
  );
  if (padsLeft === isPadded(type, 0) && padsRight === isPadded(type, 1)) return undefined;
  return padsLeft ? 'right' : padsRight ? 'left' : 'inner';
}
