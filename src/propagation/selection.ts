import { lengthOf, type Column } from '../columns/column.js';
import { concatColumns } from '../columns/concat.js';
import { gather } from '../columns/gather.js';
import { allOf, anyOf, conjunctsOf, type Term } from '../expression/term.js';
import { invert, maskFound, rowsIn } from '../kernels/mask.js';
import { matchRows } from '../kernels/match.js';
import type { Node } from '../operators/engine/node.js';
import { termOf, type Clauses } from './clauses.js';
import { lower, lowerRows, type Masks, type Path } from './lower.js';
import { nodeAt, resolveRows } from './resolve.js';
import type { Member } from './vertex.js';

export type SelectionMode = 'replace' | 'add' | 'toggle';

/** One widget's say in what is selected. */
export interface Source {
  readonly id: string;
  /** Whether the id is the default one of the model that selects. */
  readonly isOwn: boolean;
  readonly kept?: Selection;
  /** Stands in for `kept` until the source's next call. */
  readonly transient?: Selection;
}

/** The groups or rows that a condition on an aggregate or a window field came to. */
export interface Resolved {
  readonly path: Path;
  readonly identities: readonly Column[];
}

export interface Selection {
  readonly emitter: Member;
  readonly crossfilter: boolean;
  /** The condition as it was passed in, until it is edited. */
  readonly given?: unknown;
  readonly clauses: Clauses;
  readonly resolved: readonly Resolved[];
  /** What is left of the condition beside `resolved`; all of it when nothing was resolved. */
  readonly plain: Term;
  /** One entry for each part of the condition that must hold. */
  readonly masks: readonly Masks[];
}

export interface Choice {
  readonly emitter: Member;
  readonly crossfilter: boolean;
  readonly given: unknown;
  readonly clauses: Clauses;
}

/** Completes a selection with its masks. */
export function selectionOf(parts: Omit<Selection, 'masks'>): Selection {
  const { node } = parts.emitter;
  const isTrue = (term: Term): boolean => term.kind === 'constant' && term.value === 1;
  const masks = [
    ...conjunctsOf(parts.plain).flatMap((term) => (isTrue(term) ? [] : (lower(node, term) as Masks))),
    ...parts.resolved.map(({ path, identities }) => lowerRows(nodeAt(node, path)!, identities)),
  ];
  return { ...parts, masks };
}

/** Sorts the parts of a condition into those that can be carried down, and the paths where the others stop. */
export function split({ emitter: { node }, clauses }: Pick<Choice, 'emitter' | 'clauses'>): {
  whole: Term;
  plain: Term;
  paths: Path[];
} {
  const whole = termOf(clauses, node.schema);
  // A predicate that takes an index means positions in this model, and nowhere below it.
  if ([...clauses.keys()].some((key) => typeof key === 'function' && key.length > 1))
    return { whole, plain: allOf([]), paths: [[]] };
  const plain: Term[] = [];
  const paths = new Map<string, Path>();
  for (const term of conjunctsOf(whole)) {
    const lowered = lower(node, term);
    if ('stuck' in lowered) paths.set(String(lowered.stuck), lowered.stuck);
    else plain.push(term);
  }
  return { whole, plain: allOf(plain), paths: [...paths.values()] };
}

/**
 * The selection that a call makes, or `undefined` when a toggle leaves nothing. `underOthers` gives the emitter
 * under the other sources' selections.
 */
export function choose(
  choice: Choice,
  mode: SelectionMode,
  before: Selection | undefined,
  underOthers: () => Node,
): Selection | undefined {
  const now = split(choice);
  const resolve = (term: Term, path: Path): Resolved => ({
    path,
    identities: resolveRows(underOthers(), term, path),
  });
  if (mode === 'replace' || !before) {
    if (mode !== 'replace' && choice.clauses.size === 0) return undefined;
    return selectionOf({
      ...choice,
      plain: now.plain,
      resolved: now.paths.map((path) => resolve(now.whole, path)),
    });
  }

  const clauses = new Map(before.clauses);
  for (const [key, clause] of choice.clauses)
    if (mode === 'add' || !clauses.delete(key)) clauses.set(key, clause);
  const edited = { ...choice, given: undefined, clauses };
  if (clauses.size === 0) return undefined;
  if (now.paths.length + before.resolved.length === 0)
    return selectionOf({ ...edited, plain: termOf(clauses, choice.emitter.node.schema), resolved: [] });

  // What was resolved stays as it was, so the edit is made on groups or rows rather than on conditions.
  const earlier = termOf(before.clauses, choice.emitter.node.schema);
  const resolved = (
    before.resolved.length > 0 ? before.resolved : now.paths.map((path) => resolve(earlier, path))
  ).map(({ path, identities }) => ({
    path,
    identities: edit(identities, resolve(now.whole, path).identities, mode),
  }));
  if (mode === 'toggle' && resolved.some(({ identities }) => lengthOf(identities[0]) === 0)) return undefined;
  const either = anyOf([before.plain, now.plain]);
  const isPlain =
    [before.plain, now.plain].every((term) => term.kind !== 'constant') &&
    !('stuck' in lower(choice.emitter.node, either));
  return selectionOf({ ...edited, resolved, plain: isPlain ? either : allOf([]) });
}

function edit(held: readonly Column[], chosen: readonly Column[], mode: SelectionMode): Column[] {
  const notIn = (columns: readonly Column[], others: readonly Column[]): Column[] => {
    const rows = rowsIn(invert(maskFound(matchRows(columns, others, true).partners)));
    return columns.map((column) => gather(column, rows));
  };
  const added = notIn(chosen, held);
  return (mode === 'add' ? held : notIn(held, chosen)).map((column, i) => concatColumns([column, added[i]]));
}
