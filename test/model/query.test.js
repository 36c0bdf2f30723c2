import { expect } from 'chai';
import { DataModel, DataModelError, sql } from 'measurand';
import { expectFailure } from '../support/assertions.js';
import { measure, modelOf, orders, rowsOf, text, valuesOf } from '../support/models.js';
import { Random } from '../support/random.js';

const stored = (model) => JSON.parse(JSON.stringify(model.toQuery()));
const regions = () =>
  modelOf(
    [text('region'), text('boss')],
    [
      ['north', 'Ann'],
      ['south', 'Bo'],
    ],
    { name: 'regions' },
  );

describe('stored queries', () => {
  it('keep only their last model when saveChild is set, and none when they fail', () => {
    const root = orders();
    const steps = [
      { op: 'select', condition: 'units > 1' },
      { op: 'limit', count: 2 },
    ];
    expectFailure(
      () => root.query({ version: 1, steps: [...steps, { op: 'nothing' }] }, { saveChild: true }),
      'INVALID_ARGUMENT',
    );
    expectFailure(() => root.query({ version: 1, steps: [] }, { saveChild: 'yes' }), 'INVALID_ARGUMENT');
    expect(root.getChildren()).to.eql([]);
    const result = root.query({ version: 1, steps }, { saveChild: true });
    expect(result.getParent().getChildren()).to.have.members([result]);
  });

  it('are plain JSON with a version and a list of steps', () => {
    expect(orders().toQuery()).to.deep.equal({ version: 1, steps: [] });
    const derived = orders()
      .select({ day: { $gt: new Date('2024-01-10') } })
      .groupBy(['region'])
      .limit(2);
    expect(derived.toQuery().steps).to.have.length(3);
    expect(stored(derived)).to.deep.equal(derived.toQuery());
  });

  it('run on other rows with the same fields', () => {
    const query = stored(
      orders()
        .select(sql`units > ${3}`)
        .groupBy(['region'])
        .sort([['units']]),
    );
    expect(rowsOf(orders().query(query))).to.deep.equal([
      ['south', 12, 6],
      ['north', 16, 3],
    ]);
    expect(rowsOf(orders().limit(2).query(query))).to.deep.equal([
      ['south', 4, 9],
      ['north', 10, 2],
    ]);
  });

  it('keep operands that JSON cannot write', () => {
    const query = stored(orders().select({ units: { $gt: -Infinity, $lt: Infinity } }));
    expect(valuesOf(orders().query(query), 'id')).to.deep.equal([1, 2, 3, 4, 6]);
  });

  it('keep each part of a split', () => {
    const queries = orders().splitByRow(['region']).map(stored);
    expect(queries.map((query) => valuesOf(orders().query(query), 'id'))).to.deep.equal([
      [1, 3, 5],
      [2, 6],
      [4],
    ]);
  });

  it('keep a join between two branches of one model', () => {
    const root = orders();
    const query = stored(
      root.limit(2).join(root.aggregate(['region'], { all: 'sum(units)' }), { on: 'region' }),
    );
    expect(valuesOf(orders().query(query), 'all')).to.deep.equal([16, 12]);
  });

  it('take an unrelated model from sources, by its name', () => {
    const query = stored(orders().join(regions(), { on: 'region' }).limit(2));
    expect(valuesOf(orders().query(query, { sources: { regions: regions() } }), 'boss')).to.deep.equal([
      'Ann',
      'Bo',
    ]);
    expectFailure(() => orders().query(query), 'UNKNOWN_SOURCE', 'regions');
  });

  it('share nothing with the models on either side', () => {
    const derived = orders()
      .select({ item: { $in: ['ink'] } })
      .project(['id']);
    const query = derived.toQuery();
    const replayed = orders().query(query);
    for (const { holder, key } of placesIn(query)) Reflect.set(holder, key, null);
    expect(rowsOf(derived)).to.deep.equal([[2], [5]]);
    expect(rowsOf(replayed)).to.deep.equal([[2], [5]]);
  });

  describe('refuse a callback step by name', () => {
    const steps = {
      select: (m) => m.select(() => true),
      calculateVariable: (m) => m.calculateVariable(measure('v'), ['units'], (units) => units),
      groupBy: (m) => m.groupBy([], { units: () => 1 }),
      aggregate: (m) => m.aggregate([], { v: ['units', () => 1] }),
      sort: (m) => m.sort([['units', (a, b) => a - b]]),
      join: (m) => m.join(m, { where: () => true }),
    };
    for (const [name, step] of Object.entries(steps)) {
      it(name, () => expectFailure(() => step(orders()).limit(1).toQuery(), 'NOT_SERIALIZABLE', name));
    }
  });

  describe('from an untrusted source', () => {
    it('need the right envelope', () => {
      expectFailure(() => orders().query({ version: 2, steps: [] }), 'UNSUPPORTED_VERSION');
      for (const query of [
        null,
        5,
        [],
        {},
        { version: 1 },
        { version: 1, steps: {} },
        { version: 1, steps: [null] },
      ]) {
        expectFailure(() => orders().query(query));
      }
    });

    it('cannot call a method that is not an operator', () => {
      const model = orders();
      const [step] = stored(model.limit(1)).steps;
      const tag = Object.keys(step).find((key) => step[key] === 'limit');
      for (const name of ['dispose', 'constructor', '__proto__', 'toString', 'print', 'query', 'propagate']) {
        expectFailure(() => model.query({ version: 1, steps: [{ [tag]: name }] }));
      }
      expect(model.select({}).rowCount).to.equal(6);
    });

    it('cannot read a field that was projected away', () => {
      const query = stored(orders().select('price > 3'));
      expectFailure(() => orders().project(['id']).query(query), 'UNKNOWN_FIELD');
    });

    it('cannot reach rows above the model they are run on', () => {
      const root = orders();
      const query = stored(root.limit(0).concat(root));
      expect(valuesOf(root.select({ region: 'south' }).query(query), 'id')).to.deep.equal([2, 6]);
    });

    it('end in a result or a DataModelError however they are mutated', () => {
      const [random, root, sources] = [new Random(1), orders(), { regions: regions() }];
      const originals = [
        root
          .select({ $or: [{ item: { $in: ['pen', null] } }, { day: { $gt: '2024-02-01' } }] })
          .project(['id', /^u/])
          .limit(3, 1),
        root
          .calculateVariable(measure('v'), "CASE WHEN item LIKE 'p%' THEN round(units / price, 1) END")
          .sort([['v', 'desc']], { nulls: 'first' }),
        root
          .join(sources.regions, { on: 'region', type: 'left', where: 'units > 1' })
          .groupBy(['boss'], { units: 'max' }),
        root
          .rename({ item: 'k' })
          .aggregate(['k'], { q: 'quantile(units, 0.5) FILTER (WHERE price > 2)' })
          .distinct(['q']),
        root.limit(2).union(root.select('id > 4')).concat(sources.regions, { fields: 'all' }),
      ].map(stored);
      const outcomes = { results: 0, errors: 0 };
      for (let run = 0; run < 4000; run++) {
        const json = mutate(random, random.pick(originals), originals);
        try {
          const result = root.query(JSON.parse(json), { sources });
          expect(result).to.be.instanceOf(DataModel);
          expect(result.getData().data).to.have.length(result.rowCount);
          outcomes.results++;
        } catch (cause) {
          if (!(cause instanceof DataModelError)) throw new Error(`${json}: ${cause}`, { cause });
          outcomes.errors++;
        }
      }
      expect(outcomes.results).to.be.above(50);
      expect(outcomes.errors).to.be.above(50);
      expect(rowsOf(root)).to.deep.equal(rowsOf(orders()));
      expect(Object.keys(Object.prototype)).to.deep.equal([]);
    });

    it('end in a DataModelError when any part is nested without end', () => {
      const original = stored(orders().select('units > 1').groupBy(['region']));
      const deep = { arrays: [], objects: {} };
      for (let level = 0; level < 50_000; level++) {
        deep.arrays = [deep.arrays];
        deep.objects = { $not: deep.objects };
      }
      for (const value of Object.values(deep)) {
        placesIn(original).forEach((_, i) => {
          const query = structuredClone(original);
          const { holder, key } = placesIn(query)[i];
          holder[key] = value;
          expectFailure(() => orders().query(query).getData());
        });
      }
    });
  });
});

/** Every place in a JSON value that holds another, innermost first. */
function placesIn(holder) {
  if (typeof holder !== 'object' || holder === null) return [];
  return Object.keys(holder).flatMap((key) => [...placesIn(holder[key]), { holder, key }]);
}

const STRAYS = [
  null,
  true,
  0,
  -1,
  0.5,
  1e300,
  '',
  '__proto__',
  'constructor',
  'units',
  [],
  [[]],
  [null],
  {},
  { length: 1e9 },
  { toString: 1 },
];

function mutate(random, original, others) {
  const query = structuredClone(original);
  const { holder, key } = random.pick(placesIn(query));
  const donor = random.pick(placesIn(others));
  const value = structuredClone(random.chance(0.5) ? random.pick(STRAYS) : donor.holder[donor.key]);
  const action = random.pick(['replace', 'replace', 'replace', 'remove', 'add']);
  if (action === 'replace') holder[key] = value;
  else if (Array.isArray(holder)) holder.splice(Number(key), ...(action === 'add' ? [0, value] : [1]));
  else if (action === 'remove') delete holder[key];
  else Object.defineProperty(holder, random.pick(['__proto__', donor.key]), { value, enumerable: true });
  return JSON.stringify(query);
}
