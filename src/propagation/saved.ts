import {
  checkArray,
  checkCount,
  checkFlag,
  checkObject,
  checkOptions,
  checkStored,
  checkText,
} from '../arguments.js';
import { storedReader } from '../columns/cells.js';
import { buildColumn, lengthOf, type Column } from '../columns/column.js';
import { DataModelError, fail, show } from '../errors.js';
import { printTerm } from '../expression/print.js';
import { allOf, callsBack, columnTerm, type Term } from '../expression/term.js';
import { identityOf } from '../operators/engine/identity.js';
import type { Node } from '../operators/engine/node.js';
import { plainJSON } from '../schema/json.js';
import { readClauses } from './clauses.js';
import { conditionJSON } from './condition-copy.js';
import { dispatch } from './delivery.js';
import { conditionOf, expressionOf } from './describe.js';
import { identityOwner, lower } from './lower.js';
import { ownSourceId, setSources } from './propagate.js';
import { nodeAt } from './resolve.js';
import { sceneOf } from './scene.js';
import { selectionOf, split, type Resolved, type Selection, type Source } from './selection.js';
import type { Member, Vertex } from './vertex.js';

type Cell = string | number | null;

export interface SavedSelection {
  readonly sourceId: string;
  /** Set when the source was a model's own, with no `sourceId` given. */
  readonly own?: true;
  readonly crossfilter: boolean;
  /** A condition or marks, as `propagate` takes them. Times are epoch milliseconds. */
  readonly condition: unknown;
  /** The rows that a condition on an aggregate or a window field came to, when marks cannot name them. */
  readonly resolved?: readonly {
    readonly path: readonly number[];
    readonly identities: readonly (readonly Cell[])[];
  }[];
  /** Beside `resolved`, the rest of the condition. */
  readonly plain?: string;
}

/** Every selection but the transient ones, as plain JSON. */
export interface SavedSelections {
  readonly version: 1;
  readonly selections: readonly SavedSelection[];
}

const WHAT = 'The saved selections';

/** By root, the models whose selections were saved, so that an undo finds them again without being told. */
const savedEmitters = new WeakMap<Vertex, Map<string, WeakRef<Member>>>();

export function saveSelections({ vertex }: Member): SavedSelections {
  const { sources, vertices } = sceneOf(vertex);
  const kept = sources.filter((source) => source.kept);
  const selections = kept.map(({ id, isOwn, kept: selection }) => ({
    sourceId: id,
    ...(isOwn && { own: true as const }),
    crossfilter: selection!.crossfilter,
    ...saveCondition(selection!, id),
  }));
  for (const root of [...vertices].filter(({ parents }) => parents.length === 0)) {
    const known = new Map([...(savedEmitters.get(root) ?? [])].filter(([, emitter]) => emitter.deref()));
    for (const source of kept) known.set(source.id, new WeakRef(source.kept!.emitter));
    savedEmitters.set(root, known);
  }
  return { version: 1, selections };
}

function saveCondition(
  selection: Selection,
  id: string,
): Pick<SavedSelection, 'condition' | 'resolved' | 'plain'> {
  const { emitter, clauses, resolved, plain } = selection;
  const { schema } = emitter.node;
  const text =
    expressionOf(clauses, schema) ??
    fail(
      'NOT_SERIALIZABLE',
      `The selection of ${show(id)} was made with a callback, which cannot be saved. Use a condition or marks.`,
    );
  const condition = conditionJSON(conditionOf(selection)) ?? text;
  if (resolved.length === 0) return { condition };
  const marks = resolved.length === 1 ? conditionJSON(keyMarks(emitter.node, resolved[0])) : undefined;
  if (marks) return { condition: marks };
  return {
    condition,
    // JSON has no infinity; in a column of numbers it is written as text.
    resolved: resolved.map(({ path, identities }) => ({
      path: [...path],
      identities: identities.map((column) =>
        cellsOf(column).map((cell) => (cell === Infinity || cell === -Infinity ? String(cell) : cell)),
      ),
    })),
    ...(plain.kind !== 'constant' && isPrintable(plain) && { plain: printTerm(plain, schema.names) }),
  };
}

function isPrintable(term: Term): boolean {
  return !callsBack(term) && term.kind !== 'among' && ('args' in term ? term.args.every(isPrintable) : true);
}

function cellsOf(column: Column): Cell[] {
  const read = storedReader(column);
  return Array.from({ length: lengthOf(column) }, (_, row) => read(row) as Cell);
}

/** Resolved groups as marks on their keys, when the emitter still shows those and nothing was joined to them. */
function keyMarks(emitter: Node, { path, identities }: Resolved): unknown[][] | undefined {
  const owner = identityOwner(emitter);
  if (owner !== identityOwner(nodeAt(emitter, path)!) || !owner.plan.keys?.length) return undefined;
  let shown: (Term | undefined)[] = emitter.schema.fields.map(columnTerm);
  for (let node = emitter; node !== owner; node = node.inputs[0]) {
    const { origins } = node.plan;
    shown = shown.map((term) => (term?.kind === 'column' ? origins(term.position)[0]?.term : undefined));
  }
  const names = owner.plan.keys.map(
    (key) =>
      emitter.schema.names[shown.findIndex((term) => term?.kind === 'column' && term.position === key)],
  );
  const columns = identities.map(cellsOf);
  if (
    !names.every(Boolean) ||
    'stuck' in lower(owner, allOf(owner.plan.keys.map((key) => columnTerm(owner.schema.fields[key], key))))
  )
    return undefined;
  return [names, ...columns[0].map((_, row) => columns.map((cells) => cells[row]))];
}

/** Puts saved selections in place of all the current ones. Nothing changes unless every one can be restored. */
export function restoreSelections(
  caller: Member,
  state: unknown,
  emitters: ReadonlyMap<string, Member>,
): void {
  const { selections } = checkStored(
    plainJSON(state, caller.node.settings.limits, WHAT),
    ['selections'],
    WHAT,
  );
  const scene = sceneOf(caller.vertex);
  const sources = checkArray(selections, WHAT).map((entry): Source => {
    const keys = ['sourceId', 'own', 'crossfilter', 'condition', 'resolved', 'plain'];
    const saved = checkOptions(checkObject(entry, 'A saved selection'), keys, 'A saved selection');
    const id = checkText(saved.sourceId, 'sourceId');
    const emitter =
      emitters.get(id) ??
      scene.sources.find((source) => source.id === id && source.isOwn === (saved.own === true))?.kept
        ?.emitter ??
      [...scene.vertices].map((root) => savedEmitters.get(root)?.get(id)?.deref()).find(Boolean);
    const isOwn = checkFlag(saved.own, 'own') && emitter !== undefined;
    try {
      return {
        id: isOwn ? ownSourceId(emitter.vertex) : id,
        isOwn,
        kept: readSelection(saved, emitter ?? caller),
      };
    } catch (error) {
      if (
        emitter ||
        !(error instanceof DataModelError) ||
        !['UNKNOWN_FIELD', 'SCHEMA_MISMATCH'].includes(error.code)
      )
        throw error;
      const message = `The selection of ${show(id)} was made on another model. Pass that one in restoreSelections(state, { ${show(id)}: model }).`;
      throw new DataModelError('UNKNOWN_SOURCE', message, { cause: error });
    }
  });
  if (new Set(sources.map((source) => source.id)).size < sources.length) {
    fail('INVALID_ARGUMENT', `${WHAT} have one source twice. Give each source a model or an id of its own.`);
  }
  dispatch(() => ({
    change: { source: caller.model, sourceId: null },
    from: [caller.vertex, ...setSources(sceneOf(caller.vertex), sources)],
  }));
}

function readSelection(saved: Record<string, unknown>, emitter: Member): Selection {
  const { node } = emitter;
  const mismatch = (): never =>
    fail(
      'SCHEMA_MISMATCH',
      `The selection of ${show(saved.sourceId)} does not fit this model's steps. Restore it on the model that made it.`,
    );
  const clauses = readClauses(saved.condition, node);
  const resolved = checkArray(saved.resolved ?? [], 'resolved').map((entry): Resolved => {
    const given = checkOptions(checkObject(entry, 'resolved'), ['path', 'identities'], 'resolved');
    const path = checkArray(given.path, 'path').map((input) => checkCount(input, 'path'));
    const lists = checkArray(given.identities, 'identities').map((cells) => checkArray(cells, 'identities'));
    const kinds = identityOf(nodeAt(node, path) ?? mismatch()).map((column) => column.kind);
    if (kinds.length !== lists.length || lists.some((cells) => cells.length !== lists[0].length)) mismatch();
    const identities = lists.map((cells, i) =>
      buildColumn(kinds[i], cells.length, (row) => {
        const cell =
          kinds[i] === 'number' && /^-?Infinity$/.test(String(cells[row])) ? Number(cells[row]) : cells[row];
        return cell === null || typeof cell === (kinds[i] === 'text' ? 'string' : 'number')
          ? cell
          : mismatch();
      }),
    );
    return { path, identities };
  });
  const whole = split({ emitter, clauses });
  const rest =
    resolved.length > 0 ? split({ emitter, clauses: readClauses(saved.plain ?? {}, node) }) : whole;
  if (rest.paths.length > 0) mismatch();
  return selectionOf({
    emitter,
    clauses,
    resolved,
    plain: rest.plain,
    given: saved.condition,
    crossfilter: checkFlag(saved.crossfilter, 'crossfilter'),
  });
}
