import { expect } from 'chai';
import { measure, modelOf, orders, rowsOf, text, valuesOf } from '../support/models.js';

describe('describe', () => {
  it('summarizes each field by its type', () => {
    const [, region, , day, units] = orders().describe().toObjects();
    // units: 1 4 6 8 10, whose squared deviations from 5.8 add up to 48.8.
    expect(units.std).to.be.closeTo(Math.sqrt(48.8 / 5), 1e-12);
    expect(units).to.include({ field: 'units', subtype: 'continuous', count: 5, missing: 1, distinct: 5 });
    expect(units).to.include({ avg: 5.8, min: 1, q1: 4, median: 6, q3: 8, max: 10, earliest: null });
    expect(region).to.include({ count: 5, missing: 1, distinct: 2, avg: null, min: null });
    expect(day).to.deep.include({
      earliest: new Date('2024-01-05'),
      latest: new Date('2024-03-15'),
      max: null,
    });
  });

  it('leaves the data as it was, and copes with objects and no rows', () => {
    const model = orders();
    model.describe();
    expect(rowsOf(model)).to.deep.equal(rowsOf(orders()));
    expect(valuesOf(model.limit(0).describe(), 'count')).to.deep.equal([0, 0, 0, 0, 0, 0]);
    const lists = modelOf([{ name: 'o', subtype: 'object' }], [[[1]], [null]]);
    expect(lists.describe().getRow(0)).to.include({ count: 1, missing: 1, distinct: null });
  });
});

describe('memoryUsage', () => {
  const model = modelOf(
    [measure('v'), text('t')],
    [
      [1, 'ab'],
      [2, 'ab'],
      [3, 'c'],
    ],
  );

  it('counts 8 bytes a number, 4 a text, and each distinct text once', () => {
    expect(model.memoryUsage()).to.deep.equal({ total: 42, fields: { v: 24, t: 18 } });
  });

  it('counts the columns that a selection keeps alive, and their shared index once', () => {
    expect(model.select('v > 1').memoryUsage()).to.deep.equal({ total: 50, fields: { v: 32, t: 26 } });
  });
});
