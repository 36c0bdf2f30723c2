import { expect } from 'chai';
import { DataModelError } from 'measurand';
import { expectFailure } from '../support/assertions.js';
import { columnOf, measure, modelOf, orders, rowsOf, text } from '../support/models.js';

/** A right call of each operator: the arguments that come before its options. */
const CALLS = {
  select: () => [{ region: 'north' }],
  filter: () => ['units > 1'],
  project: () => [['id']],
  rename: () => [{ id: 'key' }],
  join: (model) => [model],
  naturalJoin: (model) => [model],
  union: (model) => [model],
  difference: (model) => [model],
  intersect: (model) => [model],
  concat: (model) => [model],
  distinct: () => [['region']],
  groupBy: () => [['region'], { units: 'max' }],
  aggregate: () => [['region'], { n: 'count(*)' }],
  calculateVariable: () => [measure('v'), 'units + 1'],
  sort: () => [[['units', 'desc']]],
  limit: () => [1, 0],
  splitByRow: () => [['region']],
  query: () => [{ version: 1, steps: [] }],
  getData: () => [],
};

const ODD = [
  undefined,
  null,
  true,
  -1,
  NaN,
  10n,
  '',
  'units',
  Symbol('odd'),
  [],
  [null],
  [[]],
  [[null]],
  [{}],
  {},
  { units: {} },
  { units: [] },
  Object.create(null),
  new Map(),
  new Date(NaN),
  /u/,
];

describe('errors', () => {
  it('name a hole in a list of fields', () => {
    expectFailure(() => orders().groupBy(new Array(1)), 'INVALID_ARGUMENT', 'undefined');
  });

  it('are Errors with a name and a code', () => {
    const error = expectFailure(() => orders().getField('absent'));
    expect(error).to.be.instanceOf(Error).and.include({ name: 'DataModelError', code: 'UNKNOWN_FIELD' });
  });

  for (const [method, argsFor] of Object.entries(CALLS)) {
    const options = method === 'join' ? { on: 'id' } : {};

    it(`${method} refuses an unknown option`, () => {
      const model = orders();
      expectFailure(
        () => model[method](...argsFor(model), { ...options, verbose: true }),
        'UNKNOWN_OPTION',
        'verbose',
      );
    });

    it(`${method} gives a result or a DataModelError for any argument, and changes nothing`, () => {
      const model = orders();
      const args = [...argsFor(model), options];
      args.forEach((_, position) => {
        ODD.forEach((odd, i) => {
          try {
            for (const result of [model[method](...args.with(position, odd))].flat()) result.getData?.();
          } catch (cause) {
            if (!(cause instanceof DataModelError))
              throw new Error(`Argument ${position}, value ${i}: ${cause}`, { cause });
          }
        });
      });
      expect(model.getData()).to.deep.equal(orders().getData());
      expect(model.getChildren()).to.deep.equal([]);
    });
  }
});

describe('limits', () => {
  const numbers = (count, options) => columnOf(measure('n'), new Array(count).fill(1), options);

  it('stop a join of too many rows before it is built', () => {
    const model = numbers(100_000);
    for (const options of [{ type: 'cross' }, { on: 'n' }]) {
      expectFailure(() => model.join(model, options).rowCount, 'LIMIT_EXCEEDED', 'limits.rows');
    }
  });

  it('pass from a model to those derived from it, and allow the limit itself', () => {
    const model = numbers(3, { limits: { rows: 6 } }).select({});
    expect(model.concat(model).rowCount).to.equal(6);
    expectFailure(() => model.concat(model).concat(model).rowCount, 'LIMIT_EXCEEDED');
    expectFailure(() => model.join(model, { where: () => true }).rowCount, 'LIMIT_EXCEEDED');
  });

  it('cap the fields of a result', () => {
    const model = modelOf([text('k'), measure('n')], [['a', 1]], { limits: { fields: 2 } });
    expectFailure(() => model.calculateVariable(measure('v'), 'n'), 'LIMIT_EXCEEDED', 'limits.fields');
    expectFailure(() => model.join(model, { on: 'k' }), 'LIMIT_EXCEEDED');
    expectFailure(() => model.aggregate(['k'], { a: 'sum(n)', b: 'sum(n)' }), 'LIMIT_EXCEEDED');
  });

  const nestings = {
    brackets: (depth) => `${'('.repeat(depth)}n > 0${')'.repeat(depth)}`,
    calls: (depth) => `${'abs('.repeat(depth)}n${')'.repeat(depth)} > 0`,
    NOT: (depth) => `${'NOT '.repeat(depth)}n > 0`,
    signs: (depth) => `${'- '.repeat(depth)}n > 0`,
    'match objects': (depth) => Array.from({ length: depth }).reduce((inner) => ({ $not: inner }), { n: 1 }),
    'condition objects': (depth) =>
      Array.from({ length: depth }).reduce((inner) => ({ operator: 'not', conditions: [inner] }), {
        field: 'n',
        operator: 'eq',
        value: 1,
      }),
  };
  for (const [name, nest] of Object.entries(nestings)) {
    it(`cap the nesting of ${name}, and can be raised`, () => {
      expect(rowsOf(numbers(1).select(nest(100)))).to.deep.equal([[1]]);
      for (const depth of [300, 100_000])
        expectFailure(() => numbers(1).select(nest(depth)), 'LIMIT_EXCEEDED', 'limits.depth');
      expect(numbers(1, { limits: { depth: 1000 } }).select(nest(300)).rowCount).to.equal(1);
    });
  }

  it('stop a condition that contains itself', () => {
    const condition = {};
    condition.$not = condition;
    expectFailure(() => numbers(1).select(condition), 'LIMIT_EXCEEDED');
  });

  it('do not count a long flat list as nesting', () => {
    const many = Array.from({ length: 5000 }, (_, n) => n);
    const conditions = [
      { n: { $in: many } },
      { $or: many.map((n) => ({ n })) },
      `n IN (${many})`,
      many.map((n) => `n = ${n}`).join(' OR '),
    ];
    for (const condition of conditions) expect(numbers(1).select(condition).rowCount).to.equal(1);
  });

  it('let a very long sum end in a result or an error, never a stack overflow', () => {
    try {
      expect(numbers(1).select(`${'n + '.repeat(50_000)}n = 50001`).rowCount).to.equal(1);
    } catch (error) {
      expect(error).to.have.property('code', 'LIMIT_EXCEEDED');
    }
  });
});
