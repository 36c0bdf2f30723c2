import { Random } from '../support/random.js';
import { expectSame } from './both.js';

// These have no missing cells, where the two packages are meant to differ in averages and in sorting.
const FIELDS = ['Name', 'Cylinders', 'Weight_in_lbs', 'Acceleration', 'Year', 'Origin'];
const namesOf = (model, type) =>
  model
    .getSchema()
    .filter((field) => !type || field.type === type)
    .map((field) => field.name);
const mode = (random) => ({ mode: random.pick(['normal', 'inverse']) });

function somePredicate(model, random) {
  const [name, modulus] = [random.pick(namesOf(model, 'dimension')), random.integer(2, 5)];
  return random.chance(0.5)
    ? (_, index) => index % modulus > 0
    : (row) => [...`${row[name]}`].reduce((sum, letter) => sum + letter.charCodeAt(0), 0) % modulus > 0;
}

const STEPS = [
  (model, random) => model.select(somePredicate(model, random), mode(random)),
  (model, random) =>
    model.project(
      random.shuffle([
        ...random.some(namesOf(model, 'dimension'), 1, 4),
        ...random.some(namesOf(model, 'measure'), 1, 3),
      ]),
    ),
  (model, random) =>
    model.sort(
      random.some(namesOf(model, 'dimension'), 1, 2).map((name) => [name, random.pick(['asc', 'desc'])]),
    ),
  (model, random) =>
    model.groupBy(random.some(namesOf(model, 'dimension'), 1, 3), {
      [random.pick(namesOf(model, 'measure'))]: random.pick([
        'sum',
        'avg',
        'min',
        'max',
        'first',
        'last',
        'count',
      ]),
    }),
  (model, random, step) =>
    model.calculateVariable({ name: `made${step}`, type: 'measure' }, [
      random.pick(namesOf(model, 'measure')),
      (value, index) => value * 2 + index,
    ]),
  (model, random) =>
    model.select(somePredicate(model, random)).union(model.select(somePredicate(model, random))),
  (model, random) => model.difference(model.select(somePredicate(model, random))),
  (model, random) => random.pick(model.splitByRow([namesOf(model, 'dimension').at(-1)])) ?? model,
  (model) => model.detachedRoot(),
];

describe('measurand/muze on random chains of operators', () => {
  it('gives the rows, schema and ids that datamodel gives', () => {
    for (let seed = 1; seed <= 50; seed++) {
      expectSame((cars) => {
        const random = new Random(seed);
        let model = cars
          .select((_, index) => index % 7 === seed % 7)
          .project(FIELDS)
          .detachedRoot();
        return random.several(2, 6, (step) => (model = random.pick(STEPS)(model, random, step)).getData());
      }, `seed ${seed}`);
    }
  });
});
