import { measure, numeric, text } from '../../support/models.js';

const FACTS = [
  numeric('id'),
  text('g'),
  text('h'),
  numeric('k'),
  numeric('x'),
  numeric('y'),
  measure('v'),
  measure('w', { defAggFn: 'avg' }),
  measure('ratio', { formula: 'sum(v) / sum(w)' }),
];
const LOOKUP = [numeric('key'), text('label'), numeric('rank')];

export const SCHEMAS = { facts: FACTS, lookup: LOOKUP };

/** Whole numbers throughout, so that a sum is the same in any order and sorting by one has the same ties. */
export function randomTables(random) {
  const gappy = (value) => (random.chance(0.08) ? null : value);
  const keys = random.chance(0.7) ? [0, 1, 2, 3, 9] : [0, 1, 1, 2, 3, 3, 9];
  return {
    facts: random.several(0, random.pick([6, 80, 700, 700]), (id) => ({
      id,
      g: gappy(random.pick(['a', 'b', 'c'])),
      h: gappy(random.pick(['p', 'q', 'r', 's'])),
      k: gappy(random.integer(0, 5)),
      x: gappy(random.integer(0, 49)),
      y: gappy(random.integer(0, 49)),
      v: gappy(random.integer(-20, 60)),
      w: gappy(random.integer(1, 50)),
    })),
    lookup: keys.map((key) => ({ key, label: random.pick(['a', 'b', 'p']), rank: random.integer(0, 49) })),
  };
}
