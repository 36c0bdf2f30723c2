import { checkOptions, checkText } from '../arguments.js';
import { arrayReader, rowMaker, type CellReader } from '../columns/cells.js';
import { fail, show } from '../errors.js';
import { copyJSON } from '../schema/json.js';
import type { Node } from '../operators/engine/node.js';
import { valueType } from '../schema/field.js';
import { isGeometry, type Geometry } from './geometry.js';

export interface ToGeoJSONOptions<Name extends string = string> {
  /** The field that holds the geometry. Defaults to `geometry`. */
  readonly geometry?: Name;
  /** A field to write as each feature's `id`, instead of as a property. */
  readonly id?: Name;
}

/** One row as GeoJSON. */
export interface Feature {
  type: 'Feature';
  id?: string | number;
  geometry: Geometry | null;
  properties: Record<string, unknown>;
}

export interface FeatureCollection {
  type: 'FeatureCollection';
  features: Feature[];
}

export function writeGeoJSON(node: Node, options?: ToGeoJSONOptions): FeatureCollection {
  const { geometry = 'geometry', id } = checkOptions(options, ['geometry', 'id'], 'toGeoJSON');
  const { schema, settings } = node;
  if (options?.geometry === undefined && schema.find(geometry) === undefined) {
    fail(
      'UNKNOWN_FIELD',
      'toGeoJSON needs a field of geometries, and none is called "geometry". Name it in the geometry option, or calculate one with subtype: \'object\'.',
    );
  }
  const geometryAt = schema.position(checkText(geometry, 'geometry'));
  const idAt = id === undefined ? -1 : schema.position(checkText(id, 'id'));
  if (idAt >= 0 && ['boolean', 'object'].includes(valueType(schema.fields[idAt]))) {
    fail(
      'TYPE_MISMATCH',
      `A feature's id is text or a number, and ${show(id)} is neither. Name another field.`,
    );
  }
  const readers = schema.fields.map((_, position) => jsonReader(node, position));
  const others = [...readers.keys()].filter((position) => position !== geometryAt && position !== idAt);
  const propertiesOf = rowMaker(
    others.map((position) => schema.fields[position].name),
    others.map((position) => readers[position]),
  );
  const features = Array.from({ length: node.table.rowCount }, (_, row): Feature => {
    const shape = readers[geometryAt](row);
    if (shape !== null && !isGeometry(shape, settings.limits.depth)) {
      fail(
        'INVALID_VALUE',
        `Row ${row + 1}, field ${show(geometry)}: ${show(shape)} is not a GeoJSON geometry. Mend it, or name another field in the geometry option.`,
      );
    }
    const key = idAt < 0 ? null : (readers[idAt](row) as string | number | null);
    return {
      type: 'Feature',
      ...(key !== null && { id: key }),
      geometry: shape,
      properties: propertiesOf(row),
    };
  });
  return { type: 'FeatureCollection', features };
}

function jsonReader({ schema, table, settings }: Node, position: number): CellReader {
  const field = schema.fields[position];
  const type = valueType(field);
  const read = arrayReader(table.column(position), type);
  const what = `Field ${show(field.name)}`;
  return (row) => {
    const cell = read(row);
    return type === 'time' && cell !== null
      ? new Date(cell as number).toISOString()
      : copyJSON(cell, settings.limits, what, 'NOT_SERIALIZABLE');
  };
}
