import { expect } from 'chai';
import { expectFailure } from '../support/assertions.js';
import { measure, modelOf, namesOf, orders, rowsOf, text, valuesOf } from '../support/models.js';

describe('field names', () => {
  for (const name of ['a.b', 'a,b', '2024', '__proto__', 'constructor', 'length', 'then', ' padded ']) {
    it(`${JSON.stringify(name)} is a literal in every operator`, () => {
      const model = modelOf(
        [measure('n'), text(name)],
        [
          [1, '__proto__'],
          [2, 'toString'],
          [4, '__proto__'],
        ],
      );
      const result = model
        .select({ [name]: { $ne: null } })
        .select((row) => typeof row[name] === 'string')
        .rename({ [name]: 'k' })
        .rename({ k: name })
        .join(model.project([name]).distinct(), { on: name })
        .groupBy([name])
        .sort([[name, 'desc']]);
      expect(namesOf(result)).to.deep.equal([name, 'n']);
      expect(rowsOf(result)).to.deep.equal([
        ['toString', 2],
        ['__proto__', 5],
      ]);
      for (const row of [result.getRow(0), result.toObjects()[0], [...result][0]]) {
        expect(Object.getPrototypeOf(row)).to.equal(Object.prototype);
        expect(Object.entries(row)).to.deep.equal([
          [name, 'toString'],
          ['n', 2],
        ]);
      }
      expect(Object.keys(result.toColumns())).to.deep.equal([name, 'n']);
      expect(Object.keys(Object.prototype)).to.deep.equal([]);
    });
  }

  it('do not pick up a reducer or a formatter from a prototype', () => {
    const model = modelOf(
      [measure('constructor'), measure('toString')],
      [
        [1, 2],
        [3, 4],
      ],
    );
    expect(rowsOf(model.groupBy([], {}))).to.deep.equal([[4, 6]]);
    expect(model.getData({ formatter: {} }).data).to.deep.equal([
      [1, 2],
      [3, 4],
    ]);
    expect(namesOf(model.rename({}))).to.deep.equal(['constructor', 'toString']);
  });

  it('resolve ignoring case, and keep their own spelling', () => {
    const result = orders()
      .select('UNITS > 5')
      .select({ Region: 'north' })
      .groupBy(['ITEM'], { Price: 'max' })
      .project(['Item', 'PRICE']);
    expect(result.toObjects()).to.deep.equal([{ item: 'pen', price: 4 }]);
  });

  it('resolve exactly first, and never guess between two', () => {
    const model = modelOf([measure('ab'), measure('AB')], [[1, 2]]);
    expect([valuesOf(model, 'ab'), valuesOf(model, 'AB')]).to.deep.equal([[1], [2]]);
    expectFailure(() => model.getField('Ab'), 'UNKNOWN_FIELD', '"ab"', '"AB"');
  });

  it('are offered when one is mistyped', () => {
    expectFailure(() => orders().getField('regoin'), 'UNKNOWN_FIELD', '"regoin"', 'Did you mean "region"');
  });
});
