import { expect } from 'chai';
import { DataModel } from 'measurand';

describe('an object cell written as text', () => {
  it('shows an infinity, which JSON would turn into null', () => {
    const model = new DataModel([{ range: [0, Infinity] }], [{ name: 'range', subtype: 'object' }]);
    expect(model.toCSV()).to.include('Infinity');
    expect(model.toString()).to.include('[0,"Infinity"]');
  });
});
