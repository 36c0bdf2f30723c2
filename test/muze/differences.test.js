import { expect } from 'chai';
import { DataModel as Core } from 'measurand';
import { expectFailure } from '../support/assertions.js';
import { carsOf, loaded, Ours, outcome, placesOf, sameOrigin, Theirs } from './both.js';

const [NULL, NA] = [{ missing: 'null' }, { missing: 'na' }];
const small = (D) =>
  new D(
    [
      ['k', 'v'],
      ['a', 3],
      ['a', null],
      ['b', 20],
      ['a', 1],
    ],
    [{ name: 'k' }, { name: 'v', type: 'measure' }],
    { name: 'small' },
  );
const last = (model) => model.getData({ order: 'column' }).data.at(-1);
const time = (format) => ({ subtype: 'temporal', format });

function differs(title, program, right) {
  it(title, () => {
    expect(outcome(Ours, (_, D) => program(D))).to.deep.equal(right);
    expect(outcome(Theirs, (_, D) => program(D))).to.not.deep.equal(right);
  });
}

describe('measurand/muze, where datamodel is wrong,', () => {
  differs(
    'keeps the bins of two children of one model apart',
    (D) => {
      const model = small(D);
      return last([10, 50].map((binSize) => model.bin('v', { binSize }))[0]);
    },
    ['1-11', NULL, '11-21', '1-11'],
  );
  differs(
    'leaves missing cells out of an average',
    (D) => last(small(D).groupBy(['k'], { v: 'avg' })),
    [2, 20],
  );
  differs('leaves them out of a deviation', (D) => last(small(D).groupBy(['k'], { v: 'std' })), [1, 0]);
  differs('does not take null for 0', (D) => D.Stats.min([null, 2]), 2);
  differs(
    'calls a reducer given as a function',
    (D) => last(small(D).groupBy(['k'], { v: (values) => values.length })),
    [3, 1],
  );
  differs('sorts around missing cells', (D) => last(small(D).sort([['v']])), [1, 3, 20, NULL]);
  differs(
    'sorts bins by edge',
    (D) =>
      last(
        small(D)
          .bin('v', { buckets: [0, 2, 10, 30] })
          .sort([['v_binned']]),
      ),
    ['0-2', '2-10', '10-30', NULL],
  );
  differs(
    'makes exact decimal edges',
    (D) =>
      new D([{ v: 0.3 }], [{ name: 'v', type: 'measure' }])
        .bin('v', { binSize: 0.1, start: 0, end: 0.5 })
        .getData().data[0][1],
    '0.3-0.4',
  );
  differs(
    'bins the rows of a selection',
    (D) =>
      last(
        small(D)
          .select((_, index) => index > 1)
          .bin('v', { buckets: [0, 10, 30] }),
      ),
    ['10-30', '0-10'],
  );
  differs('reads 05 as 2005', (D) => loaded(D, time('%y'), ['05']), [+new Date(2005, 0, 1)]);
  differs('refuses an impossible date', (D) => loaded(D, time('%Y-%m-%d'), ['2023-02-30']), [NA]);
  differs('reads digits that run together', (D) => loaded(D, time('%Y%m%d'), ['20050304']), [
    +new Date(2005, 2, 4),
  ]);
  differs('reads a time with no year', (D) => loaded(D, time('%l:%M %p'), ['3:04 PM']), [
    +new Date(1970, 0, 1, 15, 4),
  ]);
  differs(
    'quotes a cell that holds the separator',
    (D) => new D([{ a: 'x,y' }], [{ name: 'a' }]).serialize('DSVStr'),
    'a\n"x,y"',
  );
  differs(
    'keeps every partner in an outer join',
    (D) => D.Operators.leftOuterJoin(placesOf(D), carsOf(D), sameOrigin).getUids().length,
    79 + 1 + 254,
  );
  differs(
    'replaces a field in the new model only',
    (D) => {
      const model = small(D);
      const replaced = model.calculateVariable({ name: 'v', type: 'measure' }, [() => 0], {
        replaceVar: true,
      });
      return [replaced.getData().data[0], model.getData().data[0]];
    },
    [
      ['a', 0],
      ['a', 3],
    ],
  );
  differs(
    'keeps a calculated field from other views',
    (D) => {
      const model = small(D);
      model.calculateVariable({ name: 'z' }, [() => 0]);
      let names;
      model
        .on('propagation', (selected) => (names = selected.getSchema().map(({ name }) => name)))
        .propagate(null);
      return names;
    },
    ['k', 'v'],
  );
  differs(
    'leaves its arguments alone',
    (D) => {
      const [schema, buckets] = [[{ name: 'v', type: 'measure' }], [2, 3]];
      new D([{ v: 1 }], schema).bin('v', { buckets });
      return [schema, buckets];
    },
    [[{ name: 'v', type: 'measure' }], [2, 3]],
  );
});

describe('measurand/muze', () => {
  it('has every static and method that datamodel has', () => {
    const statics = Object.getOwnPropertyNames(Theirs);
    const methods = [Theirs.prototype, Object.getPrototypeOf(Theirs.prototype)].flatMap(
      Object.getOwnPropertyNames,
    );
    expect(statics.filter((name) => !(name in Ours))).to.deep.equal([]);
    expect(methods.filter((name) => !(name in Ours.prototype))).to.deep.equal([
      '__calculateFieldspace',
      'calculateFieldsConfig',
    ]);
    expect(Ours.default).to.equal(Ours);
  });

  it('keeps its reducers from the core', () => {
    const remove = Ours.Reducers.register('only_here', () => 1);
    expectFailure(() => Core.Reducers.resolve('only_here'), 'UNKNOWN_REDUCER');
    remove();
  });

  it('reads a subtype of your own with its parser', () => {
    const { Dimension, FieldParser } = Ours.FieldsUtility;
    class Length extends Dimension {
      static parser() {
        return Object.assign(new FieldParser(), { parse: (text) => text.length });
      }
    }
    Ours.FieldTypes.registerFieldType('length', Length);
    expect(loaded(Ours, { subtype: 'length' }, ['ab', 'abc'])).to.deep.equal([2, 3]);
  });

  it('takes bare marks', () => {
    const model = small(Ours);
    let rows;
    model.on('propagation', (selected) => (rows = selected.getData().data)).propagate([['k'], ['b']]);
    expect(rows).to.deep.equal([['b', 20]]);
  });

  it('refuses what it cannot do, and leaves no child behind', () => {
    const model = small(Ours);
    expectFailure(() => new Ours(null, []), 'UNSUPPORTED_FORMAT');
    expectFailure(() => new Ours([], [{ name: 'a', subtype: 'odd' }]), 'INVALID_SCHEMA', 'odd');
    expectFailure(() => new Ours([], [{ name: 'a' }, { name: 'a' }]), 'DUPLICATE_FIELD');
    expectFailure(() => model.bin('v', {}), 'INVALID_ARGUMENT', 'binSize');
    expectFailure(() => model.bin('v', { binSize: 1e-9 }), 'LIMIT_EXCEEDED');
    expectFailure(() => model.bin('k', { binSize: 1 }), 'TYPE_MISMATCH');
    expectFailure(() => model.calculateVariable({ name: 'v' }, [() => 0]), 'DUPLICATE_FIELD', 'replaceVar');
    expectFailure(() => model.calculateVariable({ name: 'z' }, ['w', () => 0]), 'UNKNOWN_FIELD');
    expectFailure(() => model.join(small(Ours)), 'DUPLICATE_FIELD', 'small');
    expectFailure(() => model.union({}), 'INVALID_ARGUMENT');
    expectFailure(() => model.setParent(model), 'INVALID_ARGUMENT');
    expectFailure(() => model.propagate('k'), 'INVALID_ARGUMENT');
    expect(model.getChildren()).to.deep.equal([]);
  });
});
