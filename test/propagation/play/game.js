// Plays random calls on a random tree. What each listener must hold is worked out without propagation: the source
// objects are filtered with plain functions, and the view's steps are taken on a new model of those.
import { inspect } from 'node:util';
import { expect } from 'chai';
import { DataModel } from 'measurand';
import { isClose } from '../../support/assertions.js';
import { rowsOf } from '../../support/models.js';
import { Random } from '../../support/random.js';
import { randomTables, SCHEMAS } from './tables.js';
import { descendsFrom, randomViews } from './views.js';

const modelOfObjects = (table, rows) => {
  const schema = SCHEMAS[table];
  const stored = schema.filter(({ formula }) => !formula);
  return new DataModel(
    [stored.map(({ name }) => name), ...rows.map((row) => stored.map(({ name }) => row[name]))],
    schema,
  );
};

const sorted = (rows) =>
  rows
    .map((row) => [
      JSON.stringify(row.map((cell) => (typeof cell === 'number' ? +cell.toPrecision(9) : cell))),
      row,
    ])
    .sort(([a], [b]) => (a < b ? -1 : +(a > b)))
    .map(([, row]) => row);

export class Game {
  /** By source id, `{ kept, transient }`. A selection is `{ view, crossfilter, table, tests }`, with a test for each alternative. */
  #sources = new Map();
  #heard = new Map();
  #told = new Set();
  #models = new Map();
  #scratchRoots = new Map();
  #log = [];
  #random;
  #tables;
  #views;

  constructor(seed) {
    this.#random = new Random(seed);
    this.#tables = randomTables(this.#random);
    this.#views = randomViews(this.#random);
    this.#log.push(`seed ${seed}`);
    const [facts, lookup] = ['facts', 'lookup'].map((table) => modelOfObjects(table, this.#tables[table]));
    const roots = { facts, lookup, wholeLookup: lookup, isSelected: {} };
    for (const view of this.#views)
      this.#models.set(
        view,
        view.parent ? view.apply(this.#models.get(view.parent), roots) : view.build(roots),
      );
    this.#connect();
    for (const view of this.#views) this.#listen(view);
  }

  /** Keeps the two tables in one tree whatever is disposed, so that they share their source ids. */
  #connect() {
    const [facts, lookup] = this.#views.slice(0, 2).map((view) => this.#models.get(view));
    facts.join(lookup, { type: 'cross' }).subscribe(() => {});
  }

  #listen(view) {
    const model = this.#models.get(view);
    const hear = (heard) => {
      if (this.#told.has(view)) expect.fail(`told twice: ${view.story}, after\n${this.#log.join('\n')}`);
      this.#told.add(view);
      this.#heard.set(view, heard);
    };
    if (this.#random.chance(0.5)) model.subscribe(hear);
    else hear(model.on('propagation', hear).snapshot());
    this.#told.clear();
  }

  play(turns) {
    for (let turn = 0; turn < turns; turn++) {
      const move = this.#random.pick([
        this.#brush,
        this.#brush,
        this.#brush,
        this.#click,
        this.#click,
        this.#threshold,
        this.#clear,
        this.#dispose,
        this.#undo,
      ]);
      const view = this.#random.pick(this.#views);
      const id = this.#random.pick(['one', 'two', 'three']);
      move.call(this, view, { sourceId: id, crossfilter: this.#random.chance(0.5) });
    }
  }

  #propagate(view, condition, options, selection) {
    this.#log.push(`${view.story}: ${inspect([condition, options], { depth: 9, breakLength: Infinity })}`);
    const made = selection && {
      view,
      turn: this.#log.length,
      crossfilter: options.crossfilter,
      ...selection,
    };
    const { kept } = this.#sources.get(options.sourceId) ?? {};
    this.#sources.set(options.sourceId, options.transient ? { kept, transient: made } : { kept: made });
    this.#models.get(view).propagate(condition, null, options);
    this.#check();
  }

  #brush(view, options) {
    const random = this.#random;
    const field = random.pick(view.fields.filter(({ read, isNumber }) => read && isNumber));
    for (let moves = field ? random.integer(1, 5) : 0; moves > 0; moves--) {
      const low = random.integer(-5, 40);
      const high = low + random.integer(-1, 50);
      const [condition, holds] = random.pick([
        [{ $gte: low, $lt: high }, (value) => value >= low && value < high],
        [{ $gt: low, $lte: high }, (value) => value > low && value <= high],
        [{ $between: [low, high] }, (value) => value >= low && value <= high],
        [{ $lt: high }, (value) => value < high],
      ]);
      const test = (row) => field.read(row) !== null && holds(field.read(row));
      this.#propagate(
        view,
        { [field.name]: condition },
        { ...options, transient: random.chance(0.1) },
        { table: field.table, tests: new Map([[test, test]]) },
      );
    }
  }

  #click(given, options) {
    const random = this.#random;
    const { kept } = this.#sources.get(options.sourceId) ?? {};
    const isEdit = kept?.field !== undefined && random.chance(0.8);
    const view = isEdit ? kept.view : given;
    const field = isEdit
      ? kept.field
      : random.pick(view.fields.filter(({ read, isMeasure }) => read && !isMeasure));
    const value =
      field && this.#tables[field.table].length > 0
        ? field.read(random.pick(this.#tables[field.table]))
        : undefined;
    // The missing values of a padded side are the join's own, and no source rows stand for them.
    if (value === undefined || (value === null && field.isPadded)) return;
    const mode = isEdit ? random.pick(['add', 'toggle', 'toggle']) : 'replace';
    const tests = new Map(isEdit ? kept.tests : []);
    if (mode !== 'toggle' || !tests.delete(value)) tests.set(value, (row) => field.read(row) === value);
    const condition = random.pick([
      [[field.name], [value]],
      { [field.name]: value },
      { [field.name]: { $in: [value] } },
    ]);
    this.#propagate(
      view,
      condition,
      { ...options, mode, transient: !isEdit && random.chance(0.2) },
      tests.size > 0 ? { table: field.table, field, tests } : undefined,
    );
    if (random.chance(0.6)) this.#click(view, options);
  }

  /** A condition on an aggregate, which stands for the keys that meet it now. */
  #threshold(_, options) {
    const view = this.#random.pick(
      this.#views.filter(
        ({ keys, isJoined, fields }) =>
          keys?.length > 0 && fields.length > keys.length && !isJoined && keys.every(({ read }) => read),
      ),
    );
    if (!view) return;
    const { keys } = view;
    const least = this.#random.integer(0, 40);
    const rows = rowsOf(this.#fromScratch(view, options.sourceId)).filter(
      (row) => row[keys.length] !== null && row[keys.length] > least,
    );
    const test = (row) => rows.some((group) => keys.every(({ read }, i) => read(row) === group[i]));
    this.#propagate(view, { [view.fields[keys.length].name]: { $gt: least } }, options, {
      table: 'facts',
      tests: new Map([[test, test]]),
    });
  }

  #clear(view, { sourceId }) {
    if (this.#random.chance(0.8))
      return this.#propagate(view, null, { sourceId, transient: this.#random.chance(0.3) });
    this.#log.push('clear all');
    this.#sources.clear();
    this.#models.get(view).clearSelections();
    this.#check();
  }

  #undo(view) {
    this.#log.push('save, clear and restore');
    const model = this.#models.get(view);
    const saved = JSON.stringify(model.getSelections());
    model.clearSelections();
    this.#told.clear();
    model.restoreSelections(JSON.parse(saved));
    for (const source of this.#sources.values()) source.transient = undefined;
    this.#check();
  }

  #dispose(top) {
    if (!top.parent) return;
    this.#log.push(`dispose ${top.story}`);
    for (const source of this.#sources.values())
      for (const kind of ['kept', 'transient'])
        if (source[kind] && descendsFrom(source[kind].view, top)) source[kind] = undefined;
    const disposed = this.#views.filter((view) => descendsFrom(view, top));
    for (const view of disposed) this.#heard.delete(view);
    this.#models.get(top).dispose();
    this.#check();
    expect(disposed.filter((view) => this.#heard.has(view))).to.eql([]);
    for (const view of disposed) this.#listen(view);
  }

  #fromScratch(view, ignoredId) {
    const selections = [...this.#sources]
      .flatMap(([id, { kept, transient }]) => (id === ignoredId ? [] : (transient ?? kept ?? [])))
      .filter((selection) => !(selection.crossfilter && descendsFrom(view, selection.view)));
    const key = selections.map((selection) => selection.turn).join();
    if (!this.#scratchRoots.has(key)) this.#scratchRoots.set(key, this.#rootsUnder(selections));
    return view.build(this.#scratchRoots.get(key));
  }

  #rootsUnder(selections) {
    const roots = { wholeLookup: modelOfObjects('lookup', this.#tables.lookup), isSelected: {} };
    for (const [table, rows] of Object.entries(this.#tables)) {
      const here = selections
        .filter((selection) => selection.table === table)
        .map(({ tests }) => [...tests.values()]);
      roots[table] = modelOfObjects(
        table,
        rows.filter((row) => here.every((tests) => tests.some((test) => test(row)))),
      );
      roots.isSelected[table] = here.length > 0;
    }
    return roots;
  }

  #check() {
    this.#told.clear();
    for (const [view, model] of this.#heard) {
      const where = () => `${view.story}, after\n${this.#log.join('\n')}\n`;
      const [actual, expected] = [model, this.#fromScratch(view)]
        .map(rowsOf)
        .map((rows) => (view.isGrouped ? sorted(rows) : rows));
      if (!isClose(actual, expected, 1e-12)) expect(actual, where()).to.eql(expected);
      if (model !== this.#models.get(view).snapshot()) expect.fail(`not the snapshot: ${where()}`);
      if (view.keys && !view.isCut) this.#checkOrder(view, model, where);
    }
  }

  /** Groups stay in the order that they have with no selection. */
  #checkOrder(view, model, where) {
    const [shown, all] = [model, this.#models.get(view)].map((each) =>
      rowsOf(each).map((row) => JSON.stringify(row.slice(0, view.keys.length))),
    );
    const known = new Set(all);
    const [kept, wanted] = [shown.filter((key) => known.has(key)), new Set(shown)];
    if (String(kept) !== String(all.filter((key) => wanted.has(key))))
      expect.fail(`groups out of order: ${where()}`);
  }
}
