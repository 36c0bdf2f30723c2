import { constantColumn } from '../columns/column.js';
import { columnTerm, constant, type Term } from '../expression/term.js';
import type { ModelField } from '../operators/engine/model-field.js';
import type { Node } from '../operators/engine/node.js';
import { selectNode } from '../operators/select.js';
import { lowerOrFilter, siteOf, type Masks, type Path } from '../propagation/lower.js';
import { isMask } from '../propagation/mask-node.js';
import { valueType } from '../schema/field.js';
import type { TracedKeys } from './compile/compiler.js';

/**
 * The masks for a condition on an aggregate or a window field. In memory that is resolved to keys at once; here the
 * keys are a subquery on `emitter`, the replay of `original` under the other selections of that moment.
 */
export function deferRows(original: Node, emitter: Node, condition: Term, path: Path): Masks {
  let top: Node = selectNode(emitter, condition);
  let way = [0];
  let node = emitter;

  /** True where `args` have the values that some fields of `node` have, in a row that leads to a row of `top`. */
  const among = (args: readonly Term[], positions: readonly number[]): Term => {
    const keys: TracedKeys = {
      node: top,
      path: [...way],
      positions,
      // Asked only whether the rows that an outer join pads could be chosen, and they could.
      columns: () =>
        args.length > 0
          ? args.map(({ type }) => constantColumn(type, 1, null))
          : [constantColumn('number', 1, 1)],
    };
    return { kind: 'among', type: 'boolean', args: args.length > 0 ? args : [constant('number', 1)], keys };
  };
  const skipMask = (): void => {
    if (node === original || !isMask(node)) return;
    way.push(0);
    node = node.inputs[0];
  };
  const descend = (input: number): void => {
    const { keys, origins } = node.plan;
    if (keys) {
      const args = keys.map((key) => origins(key).find((origin) => origin.input === input)!.term);
      [top, way] = [selectNode(node.inputs[input], among(args, keys)), [0]];
    } else way.push(input);
    [node, original] = [node.inputs[input], original.inputs[input]];
    skipMask();
  };

  skipMask();
  path.forEach(descend);
  while (original.inputs.length === 1 && !original.plan.keys) descend(0);

  // A table's rows have no ids, so they are told apart by their values.
  const { plan, schema, step } = original;
  const positions =
    plan.keys ?? [...schema.fields.keys()].filter((position) => isSteady(schema.fields[position]));
  const term = among(
    positions.map((position) => columnTerm(schema.fields[position], position)),
    positions,
  );
  return plan.keys || step.op === 'concat'
    ? lowerOrFilter(original, term)
    : new Map([[siteOf(original), () => term]]);
}

/** Whether a field can be compared, and keeps its values under any selection. */
function isSteady(field: ModelField): boolean {
  return valueType(field) !== 'object' && !field.memory && field.aggregatedBy === undefined;
}
