import type { Node } from '../operators/engine/node.js';
import type { Link } from './link.js';
import type { Source } from './selection.js';

/** A model, as propagation sees it. */
export interface Member {
  readonly model: unknown;
  readonly node: Node;
  readonly vertex: Vertex;
  /** Makes the model that shows a replay of `node`. */
  show(replayed: Node): unknown;
}

/** What a round of delivery is about. */
export interface Change {
  readonly source: unknown;
  readonly sourceId: string | null;
  readonly payload?: unknown;
  /** True when rows changed rather than a selection, which concerns only the models made from them. */
  readonly ofData?: boolean;
}

export interface Listener {
  readonly order: number;
  readonly member: Member;
  readonly callback: (...args: never[]) => void;
  /** A subscriber hears only of changes to its own model, and gets only the model. */
  readonly isSubscriber: boolean;
  /** The model it was last given. */
  heard: unknown;
}

let vertexCount = 0;

/**
 * A model's place in the tree. A vertex holds its parents; it is held by them only while it is active or saved, so
 * a model that was dropped is collected like any other object.
 */
export class Vertex {
  readonly order = vertexCount++;
  readonly parents: readonly Vertex[];
  /** Absent on a root, which no parent lists. */
  readonly model: unknown;
  #state: State | undefined;

  constructor(parents: readonly Vertex[] = [], model?: unknown) {
    this.parents = parents;
    this.model = model;
  }

  /** Made on first use, since most models are only ever read. Call `refresh` after changing it. */
  get state(): State {
    return (this.#state ??= {
      listeners: new Set(),
      sources: new Map(),
      links: new Set(),
      active: new Set(),
      saved: new Set(),
    });
  }

  get children(): Vertex[] {
    return [...new Set([...this.state.active, ...this.state.saved])].sort((a, b) => a.order - b.order);
  }

  /** Takes or releases the parents' hold, and so on up the tree. */
  refresh(): void {
    const pending: Vertex[] = [this];
    for (const vertex of pending) {
      const { listeners, sources, links, active } = vertex.state;
      const isActive = listeners.size + sources.size + links.size + active.size > 0;
      for (const parent of vertex.parents) {
        if (parent.state.active.has(vertex) === isActive) continue;
        parent.state.active[isActive ? 'add' : 'delete'](vertex);
        pending.push(parent);
      }
    }
  }

  /** This vertex and all that it is derived from. */
  lineage(): Set<Vertex> {
    return reachable(this, (vertex) => vertex.parents);
  }

  /** This vertex and the descendants that it holds. */
  subtree(): Set<Vertex> {
    return reachable(this, (vertex) => vertex.children);
  }

  /** Every vertex that a selection made here could concern, and every one whose selection could concern this. */
  connected(): Set<Vertex> {
    return reachable(this, ({ parents, state }) => [
      ...parents,
      ...state.active,
      ...[...state.links].flatMap((link) => link.ends.map((end) => end.member.vertex)),
    ]);
  }
}

interface State {
  readonly listeners: Set<Listener>;
  /** The selections made on this model, by source id. */
  readonly sources: Map<string, Source>;
  readonly links: Set<Link>;
  /** The children that have, or lead to, a listener, a selection or a link. */
  readonly active: Set<Vertex>;
  /** The children made with `saveChild`. */
  readonly saved: Set<Vertex>;
}

function reachable(start: Vertex, neighbours: (vertex: Vertex) => Iterable<Vertex>): Set<Vertex> {
  const found = new Set([start]);
  for (const vertex of found) for (const next of neighbours(vertex)) found.add(next);
  return found;
}
