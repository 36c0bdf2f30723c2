import { constant, type Term } from '../expression/term.js';
import type { Node } from '../operators/engine/node.js';
import { isPadded, type JoinStep } from '../operators/join/step.js';
import { isSource } from '../operators/source.js';

/** Every version of a changing source is the same place to a selection. */
export function siteOf(node: Node): object {
  return (isSource(node) && node.step.feed) || node;
}

/** Masking the rows that are being subtracted would add rows to the result. */
export function isShielded({ step }: Node, input: number): boolean {
  return (
    input === 1 && (step.op === 'difference' || (step.op === 'join' && (step as JoinStep).type === 'anti'))
  );
}

/** One input of a `concat` or a set operation, under one condition. */
export interface Side {
  readonly node: Node;
  /** The sites that the condition masks by way of this input. */
  readonly sites: ReadonlySet<object>;
  /** Reads no field, and is false when none of this input's rows is chosen. */
  readonly isWanted: Term;
}

/**
 * What else the sites beneath a stack must keep. A side is made from all the rows of any site that it does not mask,
 * so the other side's mask must let those through.
 */
export function sparedSites(sides: readonly Side[]): [object, () => Term][] {
  const isMasked = (node: Node): boolean => sides.some(({ sites }) => sites.has(siteOf(node)));
  return sides.flatMap(({ node: top, sites, isWanted }) => {
    const isOwn = (node: Node): boolean => sites.has(siteOf(node));
    return exposed(top).flatMap((node): [object, () => Term][] => {
      if (isMasked(node)) return isOwn(node) ? [] : [[siteOf(node), () => isWanted]];
      const below = isOuterJoin(node) ? exposed(node) : [];
      // A mask of its own, even one that takes nothing out, keeps a join from dropping its padded rows.
      return below.some(isMasked) && !below.some(isOwn) ? [[node, () => constant('boolean', 1)]] : [];
    });
  });
}

function isOuterJoin({ step }: Node): boolean {
  return step.op === 'join' && [0, 1].some((side) => isPadded((step as JoinStep).type, side));
}

/** The nodes at which a mask would change the rows of `top`. */
function exposed(top: Node): Node[] {
  const found = new Set([top]);
  for (const node of found) node.inputs.forEach((input, i) => isShielded(node, i) || found.add(input));
  return [...found];
}
