import { DataModel } from 'measurand';
import { measure, text } from '../support/models.js';

export const FIELDS = ['books', 'time', 'price', 'rating'];

/** A model of measures, given as columns by name. */
export const numbers = (columns) =>
  new DataModel(
    columns,
    Object.keys(columns).map((name) => measure(name)),
  );

export const purchases = () =>
  numbers({
    books: [4, 1, 1, 2, 3, 4, 5, 5],
    time: [16.68, 11.5, 12.03, 14.88, 13.75, 18.11, 21.09, 23.77],
    price: [560, 80, 150, 220, 340, 330, 401, 589],
    rating: [73, 95, 92, 88, 90, 66, 54, 31],
  });

/** In `up`, y is 2x but for a gap; in the group with no name, y falls as x rises. */
export const grouped = () =>
  new DataModel(
    { g: ['up', null, 'up', null, 'up', null, 'up'], x: [1, 1, 2, 2, 9, 3, 3], y: [2, 3, 4, 1, null, 2, 6] },
    [text('g'), measure('x'), measure('y')],
  );
