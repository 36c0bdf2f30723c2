import { expect } from 'chai';
import { expectFailure } from '../support/assertions.js';
import { measure, modelOf, text, valuesOf } from '../support/models.js';

describe('a selection on a calculation that only the filtered rows allow', () => {
  let root, usable;
  beforeEach(() => {
    root = modelOf(
      [text('id'), text('raw'), text('day'), { name: 'list', subtype: 'object' }],
      [
        ['a', '5', '01/02/2024', ['x']],
        ['b', 'unknown', 'unknown', { no: 'list' }],
        ['c', '1', '01/02/2020', ['y']],
        ['d', '9', '01/02/2025', ['y', 'x']],
      ],
    );
    usable = root.select("id IN ('a', 'c')");
  });

  const emitters = {
    'a cast': () => usable.calculateVariable('n', 'CAST(raw AS DOUBLE) * 2').propagate('n > 4'),
    'a conversion to the type of the field': () =>
      usable.calculateVariable(measure('n'), 'raw').propagate('n > 2'),
    'a time read by its format': () =>
      usable
        .calculateVariable({ name: 't', subtype: 'temporal', format: '%d/%m/%Y' }, 'day')
        .propagate("t > '2022-01-01'"),
    'a resolver': () =>
      usable.calculateVariable(measure('n'), ['list', (list) => list.indexOf('x')]).propagate('n >= 0'),
    'an unnest': () => usable.unnest('list').propagate({ list: 'x' }),
  };
  for (const [what, select] of Object.entries(emitters)) {
    it(`leaves out the source rows on which ${what} fails`, () => {
      select();
      expect(valuesOf(root.snapshot(), 'id')).to.deep.equal(['a', 'd']);
    });
  }

  it('does not hide a failure in the condition itself', () => {
    expectFailure(() => root.propagate('CAST(raw AS DOUBLE) > 2'), 'INVALID_VALUE', 'unknown');
  });
});
