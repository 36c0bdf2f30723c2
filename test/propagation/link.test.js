import { expect } from 'chai';
import { expectFailure } from '../support/assertions.js';
import { modelOf, numeric, text } from '../support/models.js';
import { record, sales, seen, shops } from './shop.js';

describe('link', () => {
  let sold, places, cities;
  beforeEach(() => {
    [sold, places] = [sales(), shops()];
    cities = modelOf(
      [text('name'), text('item')],
      [
        ['Oslo', 'pad'],
        ['Rome', 'pen'],
        ['Lima', 'ink'],
      ],
    );
    expect(sold.link(places, { on: 'shop' })).to.equal(sold);
  });
  const linkCities = () => places.link(cities, { on: { left: 'city', right: 'name' } });

  it('filters nothing while nothing is selected', () => {
    expect([sold.snapshot() === sold, places.snapshot() === places]).to.eql([true, true]);
  });

  it('carries a selection either way, and tells the listeners there', () => {
    const calls = record(sold.groupBy([]));
    places.propagate({ city: 'Oslo' });
    expect(calls.map(({ model }) => model.getRow(0).units)).to.eql([17]);
    places.propagate(null);
    sold.propagate({ item: 'pen' });
    expect(seen(places, 'shop')).to.eql(['a', 'b']);
  });

  it('counts nothing twice', () => {
    sold.propagate('id <= 3');
    expect(seen(places.groupBy([]), 'staff')).to.eql([8]);
  });

  it('does not send a selection back to drop the rows that have no partner', () => {
    sold.propagate('units >= 8');
    expect(seen(sold)).to.eql([1, 6]);
  });

  it('intersects the selections of both tables, and honours crossfilter', () => {
    const byCity = places.groupBy(['city']).propagate({ city: 'Oslo' }, null, { crossfilter: true });
    sold.propagate({ item: 'ink' });
    expect([seen(sold), seen(places, 'shop'), seen(byCity, 'city')]).to.eql([[3], ['a'], ['Oslo', 'Rome']]);
  });

  it('carries a selection along a chain', () => {
    linkCities();
    cities.propagate({ name: 'Rome' });
    expect(seen(sold)).to.eql([2, 5]);
    cities.propagate(null);
    sold.propagate({ item: 'pad' });
    expect(seen(cities, 'name')).to.eql(['Oslo']);
  });

  it('takes every way round a cycle, but never back to the start', () => {
    linkCities();
    cities.link(sold, { on: 'item' });
    sold.propagate({ item: { $in: ['pen', null] } });
    expect([seen(sold), seen(places, 'shop'), seen(cities, 'name')]).to.eql([[1, 5, 6], ['b'], ['Rome']]);
  });

  it('matches several keys together, and never a missing one', () => {
    const offers = modelOf(
      [numeric('id'), text('shop'), text('item')],
      [
        [1, 'a', 'ink'],
        [2, 'b', 'pen'],
        [3, 'd', null],
      ],
    );
    sold.link(offers, { on: ['shop', 'item'] });
    offers.propagate('id > 0');
    expect(seen(sold)).to.eql([3, 5]);
  });

  it('applies a selection that is already there, and ends with dispose', () => {
    const calls = record(sold);
    cities.propagate({ name: 'Rome' });
    linkCities();
    cities.dispose();
    expect(calls.map(({ model }) => model.rowCount)).to.eql([2, 6]);
  });

  it('keeps snapshots the same while what reaches them is, however many views differ', () => {
    const views = Array.from({ length: 12 }, (_, i) =>
      sold.project(['id']).propagate({ id: { $ne: -i } }, null, { crossfilter: true }),
    );
    const spared = views.map((view) => view.join(places, { type: 'cross' }));
    const before = spared.map((view) => view.snapshot());
    sales().propagate({ id: 1 });
    expect(spared.filter((view, i) => view.snapshot() !== before[i])).to.have.length(0);
  });

  it('refuses what it cannot relate', () => {
    expectFailure(() => sold.link(places), 'INVALID_ARGUMENT', 'on');
    expectFailure(() => sold.link([], { on: 'shop' }), 'INVALID_ARGUMENT', 'model');
    expectFailure(() => sold.link(places, { on: 'item' }), 'UNKNOWN_FIELD');
    expectFailure(() => sold.link(places, { on: { left: 'id', right: 'shop' } }), 'TYPE_MISMATCH');
    expectFailure(
      () => sold.link(sold.groupBy(['shop']), { on: 'shop' }),
      'INVALID_ARGUMENT',
      'detachedRoot',
    );
  });
});
