import { expect } from 'chai';
import { expectFailure } from '../support/assertions.js';
import { columnOf, measure, modelOf, numeric, text, time } from '../support/models.js';

describe("a field's properties", () => {
  const schema = () => [
    text('size', { order: ['S', 'L'] }),
    measure('n', { meta: { axis: { ticks: [1, 2] } } }),
  ];
  const expectUnchanged = (model) => {
    const [size, n] = model.getSchema();
    expect([size.order, n.meta]).to.eql([['S', 'L'], { axis: { ticks: [1, 2] } }]);
  };
  const change = ([size, n]) => {
    size.order.reverse();
    n.meta.axis.ticks.push(3);
  };

  it('do not follow the schema that they were read from', () => {
    const given = schema();
    const model = modelOf(given, [['S', 1]]);
    change(given);
    expectUnchanged(model);
  });

  it('do not follow what a model hands out', () => {
    const model = modelOf(schema(), [['S', 1]]);
    change(model.getSchema());
    change(model.getData().schema);
    change(['size', 'n'].map((name) => model.getField(name).schema()));
    model.toSeries({ x: 'size', y: 'n' })[0].meta.axis.ticks.pop();
    expectUnchanged(model);
  });

  it('keep functions, instances, odd keys and cycles in meta', () => {
    const meta = { ['__proto__']: { a: 1 }, scale: Math.sqrt, cache: new Map() };
    meta.self = meta;
    const kept = columnOf(text('a', { meta }), []).getSchema()[0].meta;
    expect(kept.scale).to.equal(Math.sqrt);
    expect(kept.cache).to.equal(meta.cache);
    expect(kept.self).to.equal(kept).and.not.equal(meta);
    expect(Object.entries(kept)[0]).to.eql(['__proto__', { a: 1 }]);
  });

  it('pass to the value of a fold when the folded fields agree on them', () => {
    const fields = ['a', 'b', 'c'].map((name) =>
      text(name, { order: ['low', 'high'], meta: { last: name === 'c' } }),
    );
    const valueOf = (names) => modelOf(fields, []).fold(names).getField('value').schema();
    expect(valueOf(['a', 'b'])).to.deep.include({ order: ['low', 'high'], meta: { last: false } });
    expect(valueOf(['a', 'c'])).to.not.have.property('meta');
  });

  it('include numberFormat only where there are numbers to format', () => {
    for (const field of [text('a', { numberFormat: '.1f' }), time('a', { numberformat: '.1f' })]) {
      expectFailure(() => columnOf(field, []), 'INVALID_SCHEMA', 'numberFormat', '"numeric"');
    }
    expect(
      columnOf(numeric('a', { numberFormat: '.1f' }), [2])
        .getField('a')
        .formattedData(),
    ).to.eql(['2.0']);
  });
});
