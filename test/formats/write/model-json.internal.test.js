import { expect } from 'chai';
import { Table } from '../../../src/columns/table.js';
import { fromModelJSON, toModelJSON } from '../../../src/formats/write/index.js';
import { resolveLimits } from '../../../src/limits.js';

describe('a stored model', () => {
  it('keeps its row count when it has no column', () => {
    const json = toModelJSON([], Table.of(3, []));
    expect(json).to.deep.equal({ version: 1, schema: [], data: [], rowCount: 3 });
    expect(fromModelJSON(json, resolveLimits()).loaded.rowCount).to.equal(3);
  });

  it('is held to each limit, and allowed to reach it', () => {
    const schema = [{ name: 't' }, { name: 'o', subtype: 'object' }];
    const json = {
      version: 1,
      schema,
      data: [
        ['€€', 'a'],
        [[[1]], null],
      ],
    };
    for (const [name, needed] of Object.entries({ rows: 2, fields: 2, cellBytes: 6, depth: 2 })) {
      expect(fromModelJSON(json, resolveLimits({ [name]: needed })).loaded.rowCount).to.equal(2);
      expect(() => fromModelJSON(json, resolveLimits({ [name]: needed - 1 }))).to.throw(`limits.${name}`);
    }
  });
});
