import { checkChoice, checkFlag, checkOptions, checkText } from '../arguments.js';
import { fail, show } from '../errors.js';
import type { Node } from '../operators/engine/node.js';
import { readClauses } from './clauses.js';
import { dispatch } from './delivery.js';
import { makeLink, type Link } from './link.js';
import { replayIn, sceneOf, type Scene } from './scene.js';
import { choose, type SelectionMode, type Source } from './selection.js';
import { copyCondition } from './condition-copy.js';
import type { Member, Vertex } from './vertex.js';

export interface PropagateOptions {
  /** Whose selection this is. Selections of different sources intersect. Defaults to this model's own id. */
  readonly sourceId?: string;
  /** Leaves this model and its descendants unfiltered by this selection. */
  readonly crossfilter?: boolean;
  /** `add` and `toggle` edit the source's selection instead of replacing it. */
  readonly mode?: SelectionMode;
  /** Overlays the source's selection until its next call, as for a hover. It is never saved. */
  readonly transient?: boolean;
}

export function ownSourceId({ order }: Vertex): string {
  return `model-${order}`;
}

export function propagate(
  emitter: Member,
  given: unknown,
  payload: unknown,
  options?: PropagateOptions,
): void {
  const checked = checkOptions(options, ['sourceId', 'crossfilter', 'mode', 'transient'], 'propagate');
  const id = checkText(checked.sourceId ?? ownSourceId(emitter.vertex), 'sourceId');
  const mode = checkChoice(checked.mode ?? 'replace', ['replace', 'add', 'toggle'], 'The mode of propagate');
  const transient = checkFlag(checked.transient, 'transient');
  const crossfilter = checkFlag(checked.crossfilter, 'crossfilter');
  if (given === undefined)
    fail('INVALID_ARGUMENT', 'propagate needs a condition or marks. Pass null to clear the selection.');
  const clauses = given === null ? undefined : readClauses(given, emitter.node);
  const copy = copyCondition(given);

  dispatch(() => {
    const scene = sceneOf(emitter.vertex);
    const before = scene.sources.find((source) => source.id === id)?.kept;
    if (clauses && mode !== 'replace' && before && before.emitter.node.schema !== emitter.node.schema) {
      fail(
        'INVALID_ARGUMENT',
        `The selection of ${show(id)} was made on another model. Edit it there, or replace it.`,
      );
    }
    let others: Node | undefined;
    const underOthers = (): Node =>
      (others ??= replayIn(
        { ...scene, sources: scene.sources.filter((source) => source.id !== id) },
        emitter,
      ).node);
    const selection =
      clauses && choose({ emitter, crossfilter, given: copy, clauses }, mode, before, underOthers);
    const isOwn = id === ownSourceId(emitter.vertex);
    const source = transient
      ? { id, isOwn, kept: before, transient: selection }
      : { id, isOwn, kept: selection };
    return {
      change: { source: emitter.model, sourceId: id, payload },
      from: [emitter.vertex, ...setSources(scene, [source], id)],
    };
  });
}

/**
 * Puts sources in place of those with one id, or of all. Returns the vertices to tell from: a selection may have been
 * all that connected them.
 */
export function setSources({ vertices }: Scene, sources: readonly Source[], replacedId?: string): Vertex[] {
  const touched = [...vertices].filter(({ state }) =>
    replacedId === undefined ? state.sources.size > 0 : state.sources.has(replacedId),
  );
  for (const { state } of touched) {
    if (replacedId === undefined) state.sources.clear();
    else state.sources.delete(replacedId);
  }
  for (const source of sources) {
    const vertex = (source.kept ?? source.transient)?.emitter.vertex;
    vertex?.state.sources.set(source.id, source);
    if (vertex) touched.push(vertex);
  }
  for (const vertex of touched) vertex.refresh();
  return touched;
}

export function clearSelections({ vertex, model }: Member): void {
  dispatch(() => ({
    change: { source: model, sourceId: null },
    from: [vertex, ...setSources(sceneOf(vertex), [])],
  }));
}

export function link(left: Member, right: Member, on: unknown): Link {
  const made = makeLink(left, right, on);
  dispatch(() => {
    for (const { vertex } of [left, right]) {
      vertex.state.links.add(made);
      vertex.refresh();
    }
    return { change: { source: left.model, sourceId: null, ofData: true }, from: [left.vertex] };
  });
  return made;
}

/** Takes links away, and tells the models that were filtered through them. */
export function unlink(links: readonly Link[], source: unknown): void {
  dispatch(() => ({ change: { source, sourceId: null, ofData: true }, from: links.flatMap(cut) }));
}

function cut(link: Link): Vertex[] {
  return link.ends.map(({ member: { vertex } }) => {
    vertex.state.links.delete(link);
    vertex.refresh();
    return vertex;
  });
}

/** Drops the listeners, selections and links of a model and its descendants, so that nothing holds them. */
export function dispose({ vertex: top, model }: Member): void {
  const vertices = [...top.subtree()];
  for (const vertex of vertices) {
    // Listeners fall silent at once, even in the middle of a round.
    vertex.state.listeners.clear();
    for (const parent of vertex.parents) parent.state.saved.delete(vertex);
    vertex.refresh();
  }
  dispatch(() => {
    const selecting = vertices.filter(({ state }) => state.sources.size > 0);
    const linked = vertices.flatMap(({ state }) => [...state.links].flatMap(cut));
    for (const vertex of selecting) {
      vertex.state.sources.clear();
      vertex.refresh();
    }
    const from = [...selecting, ...linked];
    return from.length > 0
      ? { change: { source: model, sourceId: null, ofData: selecting.length === 0 }, from }
      : undefined;
  });
}
