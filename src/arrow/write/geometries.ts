import { Field, FixedSizeList, Float64, makeData, type Data } from 'apache-arrow';
import { fail, show, showAll } from '../../errors.js';
import { NESTING, type Geometry, type Position } from '../../geo/geometry.js';
import { extensionName } from '../geoarrow.js';
import { EXTENSION_METADATA, EXTENSION_NAME } from '../shape.js';
import { itemsIn, listData, presenceIn, type Written } from './data.js';

/** What GeoArrow suggests calling the items at each level, from the outside in. */
const LEVELS: Record<string, string[]> = {
  Point: [],
  MultiPoint: ['points'],
  LineString: ['vertices'],
  MultiLineString: ['linestrings', 'vertices'],
  Polygon: ['rings', 'vertices'],
  MultiPolygon: ['polygons', 'rings', 'vertices'],
};
const KEPT_MEMBERS = ['type', 'coordinates', 'bbox'];
const DEGREES = JSON.stringify({ crs: 'OGC:CRS84', crs_type: 'authority_code' });

/** Writes GeoArrow with interleaved coordinates. Single forms beside their multi form are promoted to it. */
export function geometryColumn(geometries: readonly (Geometry | null)[], name: string): Written {
  const refuse = (problem: string): never =>
    fail(
      'TYPE_MISMATCH',
      `Field ${show(name)} ${problem}, which one GeoArrow column cannot hold. Select one kind, or give the field the type 'json' in types.`,
    );
  const types = [...new Set(geometries.flatMap((geometry) => geometry?.type ?? []))];
  const type = types.find((each) => each.startsWith('Multi')) ?? types[0];
  if (!NESTING.has(type) || types.some((each) => each !== type && `Multi${each}` !== type)) {
    refuse(`has geometries of type ${showAll(types)}`);
  }
  let cells = geometries.map((geometry): unknown => {
    if (!geometry) return null;
    const other = Object.keys(geometry).find((key) => !KEPT_MEMBERS.includes(key));
    if (other !== undefined) refuse(`has a geometry with the member ${show(other)}`);
    const { coordinates } = geometry as { coordinates: unknown[] };
    return geometry.type === type || coordinates.length === 0 ? coordinates : [coordinates];
  });
  const levels = LEVELS[type].map((item) => {
    const lists = cells as (unknown[] | null)[];
    cells = itemsIn(lists);
    return { item, lists };
  });

  const positions = cells as (Position | null)[];
  const sizes = new Set<number>();
  for (const position of positions) if (position?.length) sizes.add(position.length);
  const [size = 2] = sizes;
  if (sizes.size > 1 || size > 3) refuse(`has positions of ${[...sizes].join(' and ')} numbers`);
  const data = levels.reduceRight(
    (child, { item, lists }) => listData(lists, new Field(item, child.type, false), child, name),
    positionData(positions, size),
  );
  // GeoJSON is in degrees by definition, but projected coordinates are common in it and must not be labelled so.
  const inDegrees = positions.every((at) => !at?.length || (Math.abs(at[0]) <= 360 && Math.abs(at[1]) <= 90));
  const metadata = new Map([
    [EXTENSION_NAME, extensionName(type)],
    [EXTENSION_METADATA, inDegrees ? DEGREES : '{}'],
  ]);
  return { data, metadata };
}

function positionData(positions: readonly (Position | null)[], size: number): Data {
  const numbers = new Float64Array(positions.length * size).fill(NaN);
  positions.forEach((position, row) => position && numbers.set(position, row * size));
  return makeData({
    type: new FixedSizeList(size, new Field('xyz'.slice(0, size), new Float64(), false)),
    ...presenceIn(positions),
    child: makeData({ type: new Float64(), data: numbers }),
  });
}
