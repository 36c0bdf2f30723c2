import { expect } from 'chai';
import { Table, ColumnView } from '../../../src/columns/table.js';
import { numberColumn } from '../../../src/columns/column.js';
import { DataModel } from '../../../src/index.js';
import { Placement } from '../../../src/model/tree-member.js';
import { sourceNode } from '../../../src/operators/source.js';
import { replay } from '../../../src/propagation/replay.js';
import { measure, modelOf, namesOf, rowsOf, text } from '../../support/models.js';

/** What `derive` gives once the rows a, b and c have become c, d and a. */
function afterChange(derive) {
  const feed = {};
  const version = (ids, rows) => {
    const { schema, settings, table } = modelOf([text('k'), measure('v')], rows).node;
    const rowIds = ColumnView.of(numberColumn(Float64Array.from(ids)));
    return (feed.current = sourceNode(
      schema,
      settings,
      () => new Table(ids.length, table.views, rowIds),
      feed,
    ));
  };
  const model = derive(
    new DataModel(
      new Placement(
        version(
          [0, 1, 2],
          [
            ['a', 1],
            ['b', 2],
            ['c', 3],
          ],
        ),
      ),
    ),
  );
  version(
    [2, 3, 0],
    [
      ['c', 30],
      ['d', 40],
      ['a', 10],
    ],
  );
  return new DataModel(new Placement(replay(model.node, []).node));
}

describe('reshaping over changed data', () => {
  it('keeps assigned values with their rows, and has none for a new row', () => {
    const model = afterChange((root) => root.assign('tag', ['x', 'y', 'z']));
    expect(rowsOf(model)).to.deep.equal([
      ['c', 30, 'z'],
      ['d', 40, null],
      ['a', 10, 'x'],
    ]);
  });

  it('keeps the fields of a pivot', () => {
    const model = afterChange((root) => root.pivot([], { key: 'k', value: 'v' }));
    expect([namesOf(model), ...rowsOf(model)]).to.deep.equal([
      ['a', 'b', 'c'],
      [10, null, 30],
    ]);
  });
});
