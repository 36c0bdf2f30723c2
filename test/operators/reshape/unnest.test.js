import { expect } from 'chai';
import { expectFailure } from '../../support/assertions.js';
import { columnOf, modelOf, rowsOf, text, valuesOf } from '../../support/models.js';
import { expectStored, rowsUnder } from './sales.js';

const list = { name: 'marks', subtype: 'object' };
const pupils = (options) =>
  modelOf(
    [list, text('name')],
    [
      [[1, 2], 'Ada'],
      [[], 'Bo'],
      [null, 'Cy'],
      [Float64Array.of(3, NaN, 3), 'Di'],
    ],
    options,
  );
const mark = { name: 'marks', as: 'mark', type: 'measure' };

describe('unnest', () => {
  it('puts the items in place of their list, read as the field says', () => {
    expect(rowsOf(pupils().unnest(mark))).to.deep.equal([
      [1, 'Ada'],
      [2, 'Ada'],
      [3, 'Di'],
      [null, 'Di'],
      [3, 'Di'],
    ]);
    expect(valuesOf(pupils().unnest('marks'), 'marks')).to.deep.equal(['1', '2', '3', null, '3']);
  });

  it('keeps rows with no items and numbers the items, on request', () => {
    const root = pupils();
    const model = root.unnest(mark, { keepEmpty: true, index: 'i' });
    expect(valuesOf(model, 'name')).to.deep.equal(['Ada', 'Ada', 'Bo', 'Cy', 'Di', 'Di', 'Di']);
    expect(valuesOf(model, 'i')).to.deep.equal([0, 1, null, null, 0, 1, 2]);
    expectStored(root, model);
  });

  it('opens nested lists one level at a time', () => {
    expect(
      rowsOf(
        columnOf(list, [[[1], [2, 3]]])
          .unnest(list)
          .unnest(mark),
      ),
    ).to.deep.equal([[1], [2], [3]]);
  });

  it('carries selections, and tells equal items apart', () => {
    const root = pupils();
    const model = root.unnest(mark, { index: 'i' });
    expect(rowsUnder(model, { name: 'Ada' }, root.project(['name']))).to.deep.equal([['Ada']]);
    expect(rowsUnder(model, { i: 2 }, model)).to.deep.equal([[3, 'Di', 2]]);
  });

  it('refuses what is not a list', () => {
    expectFailure(() => pupils().unnest('name'), 'TYPE_MISMATCH', 'name');
    expectFailure(() => columnOf(list, [[1], { a: 1 }]).unnest('marks').rowCount, 'INVALID_VALUE', 'row 1');
    expectFailure(() => columnOf(list, [['x']]).unnest(mark).rowCount, 'INVALID_VALUE', '"x"');
    expectFailure(() => pupils({ limits: { rows: 4 } }).unnest(mark).rowCount, 'LIMIT_EXCEEDED');
  });
});
