import { expect } from 'chai';
import { DataModel } from 'measurand';
import { DataSet } from 'measurand/live';
import { Random } from '../support/random.js';

const SALES = [
  { name: 'id' },
  { name: 'shop' },
  { name: 'item' },
  { name: 'tags', subtype: 'object' },
  { name: 'qty', type: 'measure' },
];
const SHOPS = [{ name: 'shop' }, { name: 'region' }];
const SHOP_NAMES = ['a', 'b', 'c', 'd'];

/** The same changes on a plain Map. */
class Plain {
  rows = new Map();

  constructor(schema) {
    this.key = schema[0].name;
    this.blank = Object.fromEntries(schema.map(({ name }) => [name, null]));
  }

  update(rows) {
    for (const row of rows)
      this.rows.set(row[this.key], { ...(this.rows.get(row[this.key]) ?? this.blank), ...row });
  }

  add(rows) {
    this.update(rows);
  }

  remove(keys) {
    for (const key of keys) this.rows.delete(key);
  }

  clear() {
    this.rows.clear();
  }

  replace(rows) {
    this.clear();
    this.update(rows);
  }

  get list() {
    return [...this.rows.values()];
  }
}

function changeOfSales(random, plain, size) {
  const key = () => `k${random.integer(0, size * 4)}`;
  const sale = (id) => {
    const cells = {
      shop: random.pick([...SHOP_NAMES, null]),
      item: `i${random.integer(0, size)}`,
      tags: [random.integer(0, 9)],
      qty: random.pick([null, 1, 2, 3, 5, 8]),
    };
    return { id, ...Object.fromEntries(random.some(Object.entries(cells), 0, 4)) };
  };
  const keys = random.several(0, size, key);
  const distinct = [...new Set(keys)];
  const draw = random.fraction();
  if (draw < 0.3) return ['add', distinct.filter((id) => !plain.rows.has(id)).map(sale)];
  if (draw < 0.55) return ['update', keys.map(sale)];
  if (draw < 0.7) return ['update', keys.filter((id) => plain.rows.has(id)).map((id) => ({ id, qty: 4 }))];
  if (draw < 0.85) return ['remove', keys];
  if (draw < 0.97) return ['remove', [...plain.rows.keys()].slice(0, keys.length)];
  return draw < 0.99 ? ['replace', distinct.map(sale)] : ['clear'];
}

function changeOfShops(random) {
  const shop = random.pick(SHOP_NAMES);
  return random.chance(0.25) ? ['remove', [shop]] : ['update', [{ shop, region: random.pick(['n', 's']) }]];
}

const QUERIES = [
  (sales) => sales,
  (sales) => sales.groupBy(['item'], { qty: 'avg' }).sort(['item']),
  (sales) =>
    sales
      .select('qty > 1')
      .sort([['qty', 'desc']])
      .limit(5),
  (sales, shops) => sales.join(shops, { on: 'shop' }).groupBy(['region']).sort(['region']),
  (sales, shops) => sales.join(shops, { on: 'shop' }).project(['id', 'region']),
];

/** What a listener who knows only the events makes of a DataSet or view. */
function mirror(source) {
  const rows = new Map();
  source.on('*', (event, { items, oldData }) => {
    expect(items.map((key) => rows.get(key))).to.eql(event === 'add' ? items.map(() => undefined) : oldData);
    const now = source.get(items);
    items.forEach((key, i) => (event === 'remove' ? rows.delete(key) : rows.set(key, now[i])));
  });
  return rows;
}

function play(seed, { size, rounds, readChance }) {
  const random = new Random(seed);
  const isQueued = seed % 2 === 0;
  const sales = new DataSet(SALES, { key: 'id', queue: isQueued });
  const shops = new DataSet(SHOPS, { key: 'shop' });
  const [plainSales, plainShops] = [new Plain(SALES), new Plain(SHOPS)];
  const outer = sales.view({ filter: 'qty >= 2', fields: ['id', 'shop'] });
  const inner = outer.view({ filter: (row) => row.shop !== 'a' });
  const mirrors = [sales, outer, inner].map(mirror);
  const queries = QUERIES.map((query) => query(sales.model, shops.model));
  const heard = queries.map((query) => [query]);
  queries.forEach((query, i) => query.on('propagation', (model) => heard[i].push(model)));
  const selected = { shop: null, region: null };
  const versions = [];

  for (let round = 0; round < rounds; round++) {
    const before = heard.map((models) => models.length);
    const draw = random.fraction();
    if (draw < 0.7) {
      for (let calls = isQueued ? random.integer(1, 4) : 1; calls > 0; calls--) {
        const [method, argument] = changeOfSales(random, plainSales, size);
        for (const target of [sales, plainSales]) target[method](argument);
      }
      sales.flush();
    } else if (draw < 0.85) {
      const [method, argument] = changeOfShops(random);
      for (const target of [shops, plainShops]) target[method](argument);
    } else if (random.chance(0.5)) {
      selected.shop = random.chance(0.3) ? null : { shop: { $in: random.some(SHOP_NAMES, 1, 3) } };
      sales.model.propagate(selected.shop, null, { sourceId: 'shop' });
    } else {
      selected.region = random.chance(0.3) ? null : { region: random.pick(['n', 's']) };
      queries[3].propagate(selected.region, null, { sourceId: 'region' });
    }
    heard.forEach((models, i) => expect(models.length - before[i]).to.be.at.most(1));
    const rows = plainSales.list;
    versions.push([sales.model, rows]);
    if (!random.chance(readChance)) continue;

    const fresh = [
      new DataModel(rows, SALES).select(selected.shop ?? {}),
      new DataModel(plainShops.list, SHOPS).select(selected.region ?? {}),
    ];
    QUERIES.forEach((query, i) => {
      const expected = query(...fresh).toObjects();
      expect(heard[i].at(-1).toObjects(), `query ${i} in round ${round}`).to.eql(expected);
      expect(queries[i].snapshot()).to.equal(heard[i].at(-1));
    });
    const outerRows = rows.filter(({ qty }) => qty >= 2).map(({ id, shop }) => ({ id, shop }));
    [rows, outerRows, outerRows.filter(({ shop }) => shop !== 'a')].forEach((expected, i) => {
      const source = [sales, outer, inner][i];
      expect(source.get()).to.eql(expected);
      expect([source.length, source.getIds()]).to.eql([expected.length, expected.map(({ id }) => id)]);
      expect(expected.map(({ id }) => mirrors[i].get(id))).to.eql(expected);
      expect(mirrors[i].size).to.equal(expected.length);
    });
  }
  for (const [model, rows] of random.shuffle(versions)) expect(model.toObjects()).to.eql(rows);
}

describe('under random changes and selections, every view equals a fresh build and no earlier model changes', () => {
  for (let seed = 1; seed <= 8; seed++)
    it(`with a few rows, seed ${seed}`, () => play(seed, { size: 5, rounds: 60, readChance: 0.8 }));
  for (let seed = 13; seed <= 16; seed++)
    it(`across compactions, seed ${seed}`, () => play(seed, { size: 200, rounds: 70, readChance: 0.15 }));
});
