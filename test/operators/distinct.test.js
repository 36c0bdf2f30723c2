import { expect } from 'chai';
import { columnOf, numeric, orders, rowsOf, text, valuesOf } from '../support/models.js';

describe('distinct', () => {
  it('keeps the first of equal rows', () => {
    expect(rowsOf(orders().project(['region', 'item']).distinct())).to.deep.equal([
      ['north', 'pen'],
      ['south', 'ink'],
      [null, 'Pad'],
      ['north', 'ink'],
      ['south', null],
    ]);
  });

  it('keeps the whole first row of each key when given fields', () => {
    expect(valuesOf(orders().distinct(['region']), 'id')).to.deep.equal([1, 2, 4]);
    expect(
      valuesOf(
        orders()
          .sort([['id', 'desc']])
          .distinct(['region']),
        'id',
      ),
    ).to.deep.equal([6, 5, 4]);
  });

  it('tells missing from empty text, but not 0 from -0', () => {
    expect(valuesOf(columnOf(text('k'), ['', null, 'null', null, '']).distinct(), 'k')).to.deep.equal([
      '',
      null,
      'null',
    ]);
    expect(valuesOf(columnOf(numeric('k'), [0, -0, null, NaN]).distinct(), 'k')).to.deep.equal([0, null]);
  });
});
