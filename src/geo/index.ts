import { checkOptions } from '../arguments.js';
import type { LoadOptions } from '../formats/read/index.js';
import { checkModel } from '../model/check-model.js';
import { DataModel } from '../model/data-model.js';
import type { FieldName } from '../model/kind.js';
import { CELL_OPTIONS, placeLoaded } from '../model/root.js';
import type { FieldDefinition } from '../schema/field.js';
import type { Checked, FieldLike } from '../schema/row.js';
import { readGeoJSON } from './read.js';
import { writeGeoJSON, type FeatureCollection, type ToGeoJSONOptions } from './write.js';

export type { Geometry, Position } from './geometry.js';
export type { Feature, FeatureCollection, ToGeoJSONOptions } from './write.js';

/** The load options that apply to GeoJSON. */
export type FromGeoJSONOptions = Pick<LoadOptions, (typeof CELL_OPTIONS)[number]>;

/**
 * A model with a row for each feature. Properties become fields, and the geometry an `object` dimension named
 * `geometry`, whose cells are shared with the collection, not copied.
 */
export function fromGeoJSON<const F extends FieldLike = FieldDefinition>(
  collection: { readonly type: string },
  schema?: readonly F[] & NoInfer<readonly Checked<F>[]>,
  options?: FromGeoJSONOptions,
): DataModel<F> {
  checkOptions(options, CELL_OPTIONS, 'fromGeoJSON');
  return new DataModel<F>(placeLoaded(readGeoJSON(collection, schema, options), options));
}

/** A FeatureCollection of plain JSON that shares nothing with the model. Times become ISO 8601 text. */
export function toGeoJSON<M extends DataModel>(
  model: M,
  options?: ToGeoJSONOptions<FieldName<M>>,
): FeatureCollection {
  return writeGeoJSON(checkModel(model, 'toGeoJSON').node, options);
}
