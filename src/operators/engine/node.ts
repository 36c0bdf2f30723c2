import type { Table } from '../../columns/table.js';
import { checkLimit, type Limits } from '../../limits.js';
import type { ModelSchema } from './model-field.js';
import type { Operator, Plan, Request, Result, Step } from './operator.js';

/** What a model was loaded with. A derived model has the settings of its first parent. */
export interface Settings {
  readonly name?: string;
  readonly limits: Limits;
  readonly enableDomainCompletion: boolean;
}

/** One step over its inputs. It runs when its rows are first asked for, and remembers them. */
export class Node<S extends Step = Step> {
  readonly operator: Operator<S>;
  readonly plan: Plan<S>;
  readonly inputs: readonly Node[];
  readonly settings: Settings;
  /** The same step over the same data with no selection applied: this node, unless it replays a selection. */
  readonly base: Node;
  #result: Result | undefined;

  constructor(
    operator: Operator<S>,
    plan: Plan<S>,
    inputs: readonly Node[],
    settings: Settings,
    base?: Node,
  ) {
    this.operator = operator;
    this.plan = plan;
    this.inputs = inputs;
    this.settings = settings;
    this.base = base ?? (this as Node<Step>);
  }

  /** Checks a request and makes the node for it, which has not run yet. */
  static derive<S extends Step>(operator: Operator<S>, request: Request, inputs: readonly Node[]): Node<S> {
    const { settings } = inputs[0];
    const plan = operator.plan(request, inputs);
    checkLimit(settings.limits, 'fields', plan.schema.fields.length, `The result of ${operator.op}`);
    return new Node(operator, plan, inputs, settings);
  }

  get step(): S {
    return this.plan.step;
  }

  get schema(): ModelSchema {
    return this.plan.schema;
  }

  get hasRun(): boolean {
    return this.#result !== undefined;
  }

  get result(): Result {
    // A loop, not recursion: a chain of steps may be deeper than the stack.
    const pending: Node[] = this.#result ? [] : [this];
    while (pending.length > 0) {
      const node = pending[pending.length - 1];
      const sources = node.#result ? [] : (node.operator.reads?.(node) ?? node.inputs);
      const waiting = sources.filter((source) => !source.#result);
      if (waiting.length > 0) {
        pending.push(...waiting);
      } else {
        node.#result ??= node.operator.run(
          sources.map((source) => source.table),
          node.step,
          node,
        );
        pending.pop();
      }
    }
    return this.#result!;
  }

  get table(): Table {
    return this.result.table;
  }

  /** Gives the node a result that is already known, so that it need not run. */
  settle(result: Result): this {
    this.#result = result;
    return this;
  }
}

/** The nodes that `root` is made from, and then itself: each once, and after its inputs. */
export function inputsFirst(root: Node, isKnown: (node: Node) => boolean = () => false): Node[] {
  const done = new Set<Node>();
  const pending = [root];
  while (pending.length > 0) {
    const node = pending[pending.length - 1];
    const waiting = node.inputs.find((input) => !done.has(input) && !isKnown(input));
    if (waiting) pending.push(waiting);
    else done.add(pending.pop()!);
  }
  return [...done];
}
