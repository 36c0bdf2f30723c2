import { expect } from 'chai';
import { DataModel } from 'measurand';
import { expectFailure } from '../support/assertions.js';
import { columnOf, text, valuesOf } from '../support/models.js';

describe('the limits that a model was loaded with', () => {
  it('hold the text that its expressions build', () => {
    const made = (expression, cellBytes) =>
      valuesOf(
        columnOf(text('t'), ['abc'], { limits: { cellBytes } }).calculateVariable('u', expression),
        'u',
      );
    for (const expression of ['t || t', 'concat(t, t)', "rpad(t, 6, 'abc')", "replace(t, 'c', 'cabc')"]) {
      expect(made(expression, 6)).to.eql(['abcabc']);
      expectFailure(() => made(expression, 5), 'LIMIT_EXCEEDED', 'cellBytes');
    }
  });

  it('let toJSON write what they let in', () => {
    const deep = JSON.parse('['.repeat(300) + ']'.repeat(300));
    const model = new DataModel([{ a: deep }], [{ name: 'a', subtype: 'object' }], {
      limits: { depth: 400 },
    });
    expect(model.toJSON().data).to.eql([[deep]]);
  });
});
