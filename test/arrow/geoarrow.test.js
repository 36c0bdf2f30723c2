import * as flechette from '@uwdata/flechette';
import * as arrow from 'apache-arrow';
import { expect } from 'chai';
import { DataModel } from 'measurand';
import { fromArrow, toArrow, toArrowIPC } from 'measurand/arrow';
import { expectFailure } from '../support/assertions.js';
import { cellsOf } from './inputs.js';

const shapes = (...cells) => new DataModel({ x: cells }, [{ name: 'x', subtype: 'object' }]);
const shape = (type, coordinates) => ({ type, coordinates });
const plain = (cell) => (cell === null || typeof cell === 'number' ? cell : Array.from(cell, plain));

const ring = JSON.parse('[[0,0],[4,0],[4,3],[0,0]]');
const COORDINATES = {
  Point: [1.5, 2],
  MultiPoint: ring,
  LineString: ring,
  MultiLineString: [ring, ring.slice(1)],
  Polygon: [ring, ring],
  MultiPolygon: [[ring], [ring, ring]],
};

function separatedPoint(...names) {
  const type = new arrow.Struct(names.map((name) => new arrow.Field(name, new arrow.Float64())));
  const children = names.map((_, i) => arrow.makeData({ type: new arrow.Float64(), data: [i + 1] }));
  const table = new arrow.Table({ x: new arrow.Vector([arrow.makeData({ type, children })]) });
  table.schema.fields[0].metadata.set('ARROW:extension:name', 'geoarrow.point');
  return table;
}

describe('GeoArrow', () => {
  for (const [type, coordinates] of Object.entries(COORDINATES)) {
    it(`holds a ${type}`, () => {
      const cells = [null, shape(type, coordinates), shape(type, [])];
      const bytes = toArrowIPC(shapes(...cells));
      const table = flechette.tableFromIPC(bytes);
      expect(table.schema.fields[0].metadata.get('ARROW:extension:name')).to.equal(
        `geoarrow.${type.toLowerCase()}`,
      );
      expect(plain(table.getChild('x'))).to.eql([null, coordinates, type === 'Point' ? [NaN, NaN] : []]);
      const model = fromArrow(bytes);
      expect([cellsOf(model), model.getDiagnostics()]).to.eql([cells, []]);
    });
  }

  it('promotes single forms beside their multi form', () => {
    for (const single of ['Point', 'LineString', 'Polygon']) {
      const multi = shape(`Multi${single}`, COORDINATES[`Multi${single}`]);
      const model = fromArrow(toArrow(shapes(shape(single, COORDINATES[single]), multi)));
      expect(cellsOf(model)).to.eql([shape(multi.type, [COORDINATES[single]]), multi]);
    }
  });

  it('refuses other mixtures, which can be written as JSON', () => {
    const point = shape('Point', [1, 2]);
    const mixtures = [
      [[point, shape('Polygon', [ring])], '"Point", "Polygon"'],
      [[{ type: 'GeometryCollection', geometries: [point] }], 'GeometryCollection'],
      [[point, shape('Point', [1, 2, 3])], '2 and 3'],
      [[{ ...point, title: 'home' }], '"title"'],
    ];
    for (const [cells, word] of mixtures) {
      expectFailure(() => toArrow(shapes(...cells)), 'TYPE_MISMATCH', word, "'json'");
      expect(cellsOf(fromArrow(toArrowIPC(shapes(...cells), { types: { x: 'json' } })))).to.eql(cells);
    }
  });

  it('keeps heights, and labels only coordinates that can be degrees', () => {
    const about = (at) =>
      toArrow(shapes(shape('Point', at))).schema.fields[0].metadata.get('ARROW:extension:metadata');
    expect(about([1, 2, 800])).to.include('OGC:CRS84');
    expect(about([530_000, 180_000])).to.equal('{}');
    expect(cellsOf(fromArrow(toArrow(shapes(shape('Point', [1, 2, 800])))))[0].coordinates).to.eql([
      1, 2, 800,
    ]);
  });

  it('reads separated coordinates, notes another system, and never takes a measure for a height', () => {
    const table = separatedPoint('x', 'y', 'z');
    table.schema.fields[0].metadata.set('ARROW:extension:metadata', '{"crs":"EPSG:27700"}');
    expect(cellsOf(fromArrow(table))).to.eql([shape('Point', [1, 2, 3])]);
    expect(fromArrow(table).getDiagnostics()[0].kind).to.equal('crs');
    expectFailure(() => fromArrow(separatedPoint('x', 'y', 'm')), 'UNSUPPORTED_FORMAT', 'geoarrow.point');
  });
});
