import { isArray } from '../arguments.js';
import { DataModel } from '../model/data-model.js';
import type { Condition, SortKey } from '../model/options.js';
import { Placement } from '../model/tree-member.js';
import { sourceNode } from '../operators/source.js';
import type { Row } from '../schema/row.js';
import type { Key } from './storage/row-store.js';

/** Some rows as a model outside the tree, which no selection or later change reaches. */
export interface Excerpt {
  readonly model: DataModel;
  /** The key of the row with this row id. */
  readonly keyAt: (rowId: number) => Key;
}

export function keysOf({ model, keyAt }: Excerpt): Key[] {
  return Array.from(model.node.table.uids(), (rowId) => keyAt(rowId));
}

export function filtered(excerpt: Excerpt, filter: unknown): Excerpt {
  if (filter === undefined) return excerpt;
  // A predicate gets no index, which would be a position in whichever rows are being tested.
  const condition =
    typeof filter === 'function' ? (row: Row) => (filter as (row: Row) => unknown)(row) : filter;
  return { ...excerpt, model: excerpt.model.select(condition as Condition) };
}

export function projected(excerpt: Excerpt, fields: readonly string[] | undefined): Excerpt {
  return fields === undefined ? excerpt : { ...excerpt, model: excerpt.model.project(fields) };
}

/** `order` is a field name, the keys that `sort` takes, or a comparator of two rows. */
export function ordered(excerpt: Excerpt, order: unknown): Excerpt {
  if (order === undefined) return excerpt;
  const { model } = excerpt;
  if (typeof order !== 'function')
    return { ...excerpt, model: model.sort((isArray(order) ? order : [order]) as SortKey[]) };
  const compare = order as (a: Row, b: Row) => number;
  const rows = model.toObjects();
  const positions = rows.map((_, i) => i).sort((a, b) => compare(rows[a], rows[b]));
  const { schema, settings, table } = model.node;
  const node = sourceNode(schema, settings, () => table.take(Int32Array.from(positions)));
  return { ...excerpt, model: new DataModel(new Placement(node)) };
}
