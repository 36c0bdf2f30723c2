import { expect } from 'chai';
import { expectFailure } from '../support/assertions.js';
import { namesOf, orders, rowsOf } from '../support/models.js';

describe('project', () => {
  it('keeps the fields in the order asked, and every row', () => {
    const projected = orders().project(['units', 'region']);
    expect(namesOf(projected)).to.deep.equal(['units', 'region']);
    expect(rowsOf(projected)).to.deep.equal([
      [10, 'north'],
      [4, 'south'],
      [6, 'north'],
      [1, null],
      [null, 'north'],
      [8, 'south'],
    ]);
  });

  it('takes patterns beside names, and keeps a field matched twice once', () => {
    expect(namesOf(orders().project(['price', /^i/]))).to.deep.equal(['price', 'id', 'item']);
    expect(namesOf(orders().project(['item', /^i/]))).to.deep.equal(['item', 'id']);
  });

  it('is not misled by the state of a global pattern', () => {
    expect(namesOf(orders().project([/i/g]))).to.deep.equal(['id', 'region', 'item', 'units', 'price']);
  });

  it('drops the fields in inverse mode, and gives both halves in mode all', () => {
    expect(namesOf(orders().project(['day', /^i/], { mode: 'inverse' }))).to.deep.equal([
      'region',
      'units',
      'price',
    ]);
    expect(orders().project(['day', /^i/], { mode: 'all' }).map(namesOf)).to.deep.equal([
      ['day', 'id', 'item'],
      ['region', 'units', 'price'],
    ]);
  });

  it("keeps each field's properties", () => {
    expect(orders().project(['price']).getSchema()).to.deep.equal([orders().getField('price').schema()]);
  });

  it('refuses an unknown field in every mode', () => {
    for (const mode of ['normal', 'inverse', 'all']) {
      expectFailure(() => orders().project(['prize'], { mode }), 'UNKNOWN_FIELD', '"price"');
    }
  });

  it('hides a dropped field from later steps', () => {
    expectFailure(() => orders().project(['id']).select('units > 1'), 'UNKNOWN_FIELD');
  });
});
