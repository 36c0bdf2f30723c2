import { deepStrictEqual } from 'node:assert';
import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { expect } from 'chai';
import Ours from 'measurand/muze';

// The package is a browser bundle, and reads `window` as it loads.
const hadWindow = 'window' in globalThis;
if (!hadWindow) globalThis.window = globalThis;
export const Theirs = createRequire(import.meta.url)('datamodel');
if (!hadWindow) delete globalThis.window;

export { Ours };

const CARS = readFileSync(
  new URL('../../node_modules/vega-datasets/data/cars.json', import.meta.url),
  'utf8',
);

// Each call makes its own data and schema, since the other package writes to what it is given.
export const carRows = () => JSON.parse(CARS);
export const carSchema = () => [
  { name: 'Name', type: 'dimension', displayName: 'Model', description: 'As sold' },
  {
    name: 'Miles_per_Gallon',
    type: 'measure',
    defAggFn: 'max',
    unit: 'mpg',
    numberFormat: (mpg) => `${mpg} mpg`,
  },
  { name: 'Cylinders', type: 'dimension' },
  { name: 'Horsepower', type: 'measure' },
  { name: 'Weight_in_lbs', type: 'measure', defAggFn: 'avg' },
  { name: 'Acceleration', type: 'measure', defAggFn: 'min' },
  { name: 'Year', type: 'dimension', subtype: 'temporal', format: '%Y-%m-%d' },
  { name: 'Origin', type: 'dimension' },
];
export const carsOf = (DataModel) => new DataModel(carRows(), carSchema(), { name: 'cars' });

/** A result as plain data, the same whichever package made it. Numbers keep single precision. */
export function plain(DataModel, value) {
  const again = (part) => plain(DataModel, part);
  if (value instanceof DataModel) return again(value.getData());
  if (value instanceof DataModel.InvalidAwareTypes) return { missing: value.value() };
  if (typeof value === 'function') return 'a function';
  if (typeof value === 'number')
    return Math.fround(value) === value || Number.isInteger(value) ? value : Math.fround(value);
  if (value === null || typeof value !== 'object' || value instanceof Date) return value;
  if (Array.isArray(value)) return value.map(again);
  if (typeof value.values === 'function') return { id: String(value), members: value.values() };
  return Object.fromEntries(Object.entries(value).map(([key, part]) => [key, again(part)]));
}

export const outcome = (DataModel, program) => plain(DataModel, program(carsOf(DataModel), DataModel));

/** Runs `program(cars, DataModel)` on both packages. */
export function expectSame(program, message) {
  const expected = outcome(Theirs, program);
  expect(expected, 'the program must return something').to.not.equal(undefined);
  deepStrictEqual(outcome(Ours, program), expected, message);
}

export function same(programs) {
  for (const [title, program] of Object.entries(programs)) it(title, () => expectSame(program));
}

/** The cells that some raw values load as. */
export const loaded = (DataModel, field, values) =>
  new DataModel(
    values.map((a) => ({ a })),
    [{ name: 'a', ...field }],
  ).getData({ order: 'column' }).data[0];

export const placesOf = (DataModel) =>
  new DataModel(
    'Origin,Capital,Area\nJapan,Tokyo,378\nKorea,Seoul,100\nUSA,Washington,9834',
    [{ name: 'Origin' }, { name: 'Capital' }, { name: 'Area', type: 'measure' }],
    { name: 'places' },
  );

export const sameOrigin = (left, right) => left.Origin.value === right.Origin.value;
