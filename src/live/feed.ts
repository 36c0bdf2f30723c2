import type { Table } from '../columns/table.js';
import { DataModel } from '../model/data-model.js';
import { Placement } from '../model/tree-member.js';
import type { ModelSchema } from '../operators/engine/model-field.js';
import type { Node, Settings } from '../operators/engine/node.js';
import { sourceNode, type Feed } from '../operators/source.js';
import { nextRound } from '../propagation/replay.js';
import { Vertex } from '../propagation/vertex.js';

/** A source whose rows change. Each version is a root model, and all of them share one place in the tree. */
export class LiveFeed implements Feed {
  readonly vertex = new Vertex();
  readonly schema: ModelSchema;
  readonly settings: Settings;
  #model: DataModel;

  constructor(schema: ModelSchema, settings: Settings, read: () => Table) {
    this.schema = schema;
    this.settings = settings;
    this.#model = this.#version(read);
  }

  get model(): DataModel {
    return this.#model;
  }

  get current(): Node {
    return this.#model.node;
  }

  /** Snapshots see the new rows at once. Listeners wait for `announceData`. */
  advance(read: () => Table): void {
    this.#model = this.#version(read);
    nextRound();
  }

  #version(read: () => Table): DataModel {
    const node = sourceNode(this.schema, this.settings, read, this);
    return new DataModel(new Placement(node, { vertex: this.vertex }));
  }
}
