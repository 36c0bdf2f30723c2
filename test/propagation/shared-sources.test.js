import { expect } from 'chai';
import { seeds } from '../oracle/pipeline.js';
import { measure, modelOf, rowsOf, text, valuesOf } from '../support/models.js';
import { randomView, TABLES } from './shared-sources.js';

const tables = () => ({
  s: modelOf(TABLES.s.schema, TABLES.s.rows),
  t: modelOf(TABLES.t.schema, TABLES.t.rows),
});

describe('a selection on stacked views of one source', () => {
  const stacked = () => {
    const sales = modelOf(
      [text('shop'), text('item'), measure('price')],
      [
        ['n', 'tea', 10],
        ['n', 'jam', 20],
        ['s', 'oil', 5],
      ],
    );
    const joined = sales.project(['shop']).join(sales.groupBy(['shop']), { on: 'shop' });
    return [sales, joined.concat(sales.groupBy(['item']), { fields: 'all' })];
  };

  it('keeps the source whole for chosen rows of a join', () => {
    const [sales, view] = stacked();
    expect(rowsOf(view.propagate('price > 25').snapshot())).to.deep.equal(Array(2).fill(['n', 30, null]));
    expect(sales.snapshot().rowCount).to.equal(3);
  });

  it('narrows the source when no row of the join is chosen', () => {
    const [sales, view] = stacked();
    expect(rowsOf(view.propagate('price = 20').snapshot())).to.deep.equal([[null, 20, 'jam']]);
    expect(valuesOf(sales.snapshot(), 'item')).to.deep.equal(['jam']);
  });

  it('does not empty a table that one side joins and the other has without the field', () => {
    const { s, t } = tables();
    const view = s.join(t, { on: 'b' }).concat(t, { fields: 'all' });
    expect(valuesOf(view.propagate({ a: 'x' }).snapshot(), 'w')).to.deep.equal([5, 1, 9]);
    expect(valuesOf(s.snapshot(), 'v')).to.deep.equal([1, 2]);
  });

  it('is not held back by a join that lacks the field', () => {
    const { s, t } = tables();
    s.join(t.project(['b']), { on: 'b' })
      .concat(t, { fields: 'all' })
      .propagate({ c: 'x' });
    expect(valuesOf(t.snapshot(), 'w')).to.deep.equal([1, 2]);
  });

  it('keeps the rows that each side takes from one fold', () => {
    const long = tables().s.fold(['a', 'b']);
    const keys = long.project(['key', 'v']);
    const view = keys.concat(long.project(['v']).calculateVariable('key', "if(v = 8, 'a', '')"));
    expect(valuesOf(view.propagate({ key: 'a' }).snapshot(), 'v')).to.deep.equal([1, 2, 4, 8, 16, 3, 8, 8]);
  });

  it('leaves the emitter with the rows that select gives, in random views', function () {
    this.timeout(0);
    let narrowed = 0;
    for (const seed of seeds(0, 400)) {
      const { emitter, fields, condition, story } = randomView(seed, tables());
      const shown = (model) => rowsOf(model.project(fields)).map(String).sort();
      const wanted = shown(emitter.select(condition));
      expect(shown(emitter.propagate(condition).snapshot()), story).to.deep.equal(wanted);
      if (wanted.length > 0 && wanted.length < emitter.rowCount) narrowed++;
    }
    expect(narrowed).to.be.above(200);
  });
});
