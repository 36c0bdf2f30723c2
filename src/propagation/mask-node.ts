import type { Term } from '../expression/term.js';
import type { Node } from '../operators/engine/node.js';
import { selectNode, type SelectStep } from '../operators/select.js';

const masks = new WeakSet<Node>();

/** The filter that a replay puts over a node. `base` is that node with no selection. */
export function maskNode(input: Node, condition: Term, base: Node): Node<SelectStep> {
  const node = selectNode(input, condition, base);
  masks.add(node);
  return node;
}

/** Whether a node is a filter that a replay put in, rather than a step of the model. */
export function isMask(node: Node): boolean {
  return masks.has(node);
}
