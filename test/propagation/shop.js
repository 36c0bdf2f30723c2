import { measure, modelOf, numeric, text, time, valuesOf } from '../support/models.js';

/** Six sales. The shop `d` is not among `shops()`, and the shop `e` has sold nothing. */
export function sales() {
  return modelOf(
    [
      numeric('id'),
      text('shop'),
      text('item'),
      time('day'),
      measure('units'),
      measure('price', { defAggFn: 'avg' }),
    ],
    [
      [1, 'a', 'pen', Date.UTC(2024, 0, 5), 10, 2],
      [2, 'b', 'ink', Date.UTC(2024, 0, 20), 4, 9],
      [3, 'a', 'ink', Date.UTC(2024, 1, 1), 6, 4],
      [4, 'c', 'pad', Date.UTC(2024, 1, 29), 1, 5],
      [5, 'b', 'pen', Date.UTC(2024, 2, 2), 7, 12],
      [6, 'd', null, Date.UTC(2024, 2, 15), 8, 3],
    ],
  );
}

export function shops() {
  return modelOf(
    [text('shop'), text('city'), measure('staff')],
    [
      ['a', 'Oslo', 3],
      ['b', 'Rome', 5],
      ['c', 'Oslo', 2],
      ['e', 'Lima', 7],
    ],
  );
}

/** A field of a model under the selections in force. */
export const seen = (model, name = 'id') => valuesOf(model.snapshot(), name);

/** Listens to a model. The array it returns gains `{ model, payload, info }` with each call. */
export function record(listened) {
  const calls = [];
  listened.on('propagation', (model, payload, info) => calls.push({ model, payload, info }));
  return calls;
}
