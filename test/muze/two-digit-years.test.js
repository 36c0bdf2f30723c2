import { expect } from 'chai';
import DataModel from 'measurand/muze';

// Not compared with datamodel, which is a year early on a host west of Greenwich.
describe('measurand/muze, reading two-digit years', () => {
  it('gives the latest such year that is not in the future', () => {
    const schema = [{ name: 't', type: 'dimension', subtype: 'temporal', format: '%b %e, %y' }];
    const { data } = new DataModel([{ t: 'Mar 4, 99' }, { t: 'Dec 31, 15' }], schema).getData();
    expect(data.flat()).to.deep.equal([+new Date(1999, 2, 4), +new Date(2015, 11, 31)]);
  });
});
