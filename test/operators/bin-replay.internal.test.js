import { expect } from 'chai';
import { toArray } from '../../src/columns/cells.js';
import { numberColumn } from '../../src/columns/column.js';
import { Table } from '../../src/columns/table.js';
import { DEFAULT_LIMITS } from '../../src/limits.js';
import { bin, layoutOf, supplyRange } from '../../src/operators/bin/bin.js';
import { Node } from '../../src/operators/engine/node.js';
import { sourceNode, sourceSchema } from '../../src/operators/source.js';
import { replay } from '../../src/propagation/replay.js';
import { fieldOfType } from '../../src/schema/field.js';

const schema = sourceSchema([fieldOfType('x', 'number')], DEFAULT_LIMITS);
const settings = { limits: DEFAULT_LIMITS, enableDomainCompletion: true };
const tableOf = (values) => Table.of(values.length, [numberColumn(Float64Array.from(values))]);

describe('the edges of bins', () => {
  function afterChange(rule) {
    const feed = {};
    const first = sourceNode(schema, settings, () => tableOf([0, 4]), feed);
    const binned = Node.derive(bin, { field: 'x', ...rule }, [first]);
    feed.current = sourceNode(schema, settings, () => tableOf([3, 9]), feed);
    const cells = replay(binned, []).node.table.column(1);
    return [cells, binned.schema.fields[1].binning.all(cells)].map((column) => toArray(column, 'text'));
  }

  it('extend with new data when the size is fixed', () => {
    expect(afterChange({ binSize: 3 })).to.deep.equal([
      ['3-6', '9-12'],
      ['0-3', '3-6', '6-9', '9-12'],
    ]);
  });

  it('stay as the first data made them otherwise', () => {
    expect(afterChange({ binsCount: 2 })).to.deep.equal([
      ['2-4', null],
      ['0-2', '2-4'],
    ]);
  });

  it('can come from a supplied range, without reading any rows', () => {
    const remote = sourceNode(schema, settings, () => expect.fail('The rows were read.'));
    const { step } = Node.derive(bin, { field: 'x', binsCount: 2 }, [remote]);
    expect(step.needsRange).to.equal(true);
    supplyRange(step, 10, 20);
    expect(layoutOf(step)).to.deep.equal({ edges: [10, 15, 20] });
  });
});
