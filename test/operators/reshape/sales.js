import { expect } from 'chai';
import { measure, modelOf, rowsOf, text } from '../../support/models.js';

export const wide = (options) =>
  modelOf(
    [text('shop'), measure('q1', { unit: 'kg' }), measure('q2', { unit: 'kg' })],
    [
      ['east', 1, 2],
      ['west', 3, null],
      ['north', 5, 6],
    ],
    options,
  );

export const long = (options) =>
  modelOf(
    [text('shop'), text('quarter'), measure('kg'), measure('price', { defAggFn: 'avg' })],
    [
      ['west', 'q2', 1, 10],
      ['east', 'q1', 2, 20],
      ['east', 'q2', 4, 30],
      ['east', 'q2', 8, 50],
      ['west', 'q3', null, 70],
    ],
    options,
  );

/** Checks that a model comes back the same from its query, sent as text. */
export function expectStored(root, model) {
  const again = root.query(JSON.stringify(model.toQuery()));
  expect(again.getSchema()).to.deep.equal(model.getSchema());
  expect(rowsOf(again)).to.deep.equal(rowsOf(model));
}

/** The rows of `listener` while `emitter` selects by a condition. */
export function rowsUnder(emitter, condition, listener) {
  emitter.propagate(condition);
  const rows = rowsOf(listener.snapshot());
  emitter.propagate(null);
  return rows;
}
