import { gatherIntegers, type RowIndex } from '../../columns/gather.js';
import type { Node } from '../../operators/engine/node.js';
import { isPadded, type JoinStep } from '../../operators/join/step.js';
import type { SelectStep } from '../../operators/select.js';
import type { SortStep } from '../../operators/sort.js';
import { isMask } from '../mask-node.js';

// Above a mask, a step that treats each row on its own gives what it gives with no selection, less some rows.
// So its unselected result can be computed once, and masked.

/** The mask beneath a replayed node, if it is the only one and every step between them is row-wise. */
export function maskBeneath(top: Node): Node<SelectStep> | undefined {
  let node = top.inputs[0];
  for (; !isMask(node); node = node.inputs[0]) if (!isRowWise(node)) return undefined;
  return node.inputs[0] === node.base ? (node as Node<SelectStep>) : undefined;
}

function isRowWise({ step, inputs, base }: Node): boolean {
  if (step.op === 'sort') return !(step as SortStep).by.some((key) => key.groupFields);
  if (step.op === 'join')
    return step === base.step && !isPadded((step as JoinStep).type, 0) && inputs[1] === base.inputs[1];
  return ['select', 'project', 'rename', 'calculateVariable', 'bin'].includes(step.op);
}

/** For each row of `top`, the row of `floor` that it comes from; `null` when they are the same rows. */
export function floorRows(top: Node, floor: Node): RowIndex | null {
  let rows: RowIndex | null = null;
  for (let node = top; node !== floor; node = node.inputs[0]) {
    const from: RowIndex | null = node.result.from![0];
    if (from) rows = rows ? gatherIntegers(from, rows, -1) : from;
  }
  return rows;
}
