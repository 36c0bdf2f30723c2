import { expect } from 'chai';
import { objectColumn } from '../../../src/columns/column.js';
import { Table } from '../../../src/columns/table.js';
import { toHTML, toMarkdown, toText } from '../../../src/formats/write/index.js';
import { fieldOfType } from '../../../src/schema/field.js';

describe('the tables for people', () => {
  it('gather only the rows they show', () => {
    for (const write of [toText, toMarkdown, toHTML]) {
      const read = new Set();
      const cells = new Proxy([0, 1, 2, 3], { get: (target, key) => (read.add(key), target[key]) });
      const reversed = Table.of(4, [objectColumn(cells)]).take(Int32Array.of(3, 2, 1, 0));
      write([fieldOfType('o', 'object')], reversed, { limit: 2 });
      expect([...read]).to.deep.equal(['3', '2']);
    }
  });
});
