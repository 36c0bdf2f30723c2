// Random trees of models. A view knows how to build itself on any tables, and where its fields come from:
// a field with `read` is that function of one source row of `table`, and a field without is an aggregate.
import { measure, numeric } from '../../support/models.js';
import { SCHEMAS } from './tables.js';

function sourceFields(table) {
  return SCHEMAS[table].map(({ name, type, subtype, formula }) => ({
    name,
    table,
    isMeasure: type === 'measure',
    isNumber: type === 'measure' || subtype === 'numeric',
    read: formula ? ({ v, w }) => (v === null || w === null ? null : v / w) : (row) => row[name],
  }));
}

const quoted = ({ name }) => `"${name}"`;
const namesIn = (fields) => fields.map(({ name }) => name);
const numbersIn = ({ fields }) => fields.filter(({ isNumber }) => isNumber);

function summary(random, view, makeOutputs) {
  const keys = random.some(
    view.fields.filter((field) => !field.isMeasure && field.name !== 'id'),
    0,
    2,
  );
  const made = makeOutputs(namesIn(keys));
  if (!made || keys.length + made.names.length === 0) return undefined;
  const outputs = made.names.map((name) => ({ name, isMeasure: true, isNumber: true }));
  return { apply: made.apply, fields: [...keys, ...outputs], isGrouped: true, keys };
}

/** Each gives what changes in a view, or nothing when it does not apply. `fresh` is an unused field name. */
const STEPS = {
  select(random, view) {
    const field = random.pick(numbersIn(view));
    const condition = field && `${quoted(field)} ${random.pick(['>', '<='])} ${random.integer(5, 30)}`;
    return field && { apply: (model) => model.select(condition) };
  },
  project(random, { fields: all }) {
    const fields = random.some(all, Math.max(1, all.length - 3), all.length);
    return { apply: (model) => model.project(namesIn(fields)), fields };
  },
  rename(random, { fields }, fresh) {
    const old = random.pick(fields);
    return {
      apply: (model) => model.rename({ [old.name]: fresh }),
      fields: fields.map((field) => (field === old ? { ...old, name: fresh } : field)),
    };
  },
  calculate(random, view, name) {
    const input = random.pick(numbersIn(view).filter(({ table }) => table !== 'lookup'));
    if (!input) return undefined;
    const isMeasure = input.isMeasure;
    const read = input.read && ((row) => (input.read(row) === null ? null : 49 - input.read(row)));
    const how = random.pick([`49 - ${quoted(input)}`, [input.name, (value) => 49 - value]]);
    return {
      apply: (model) => model.calculateVariable((isMeasure ? measure : numeric)(name), how),
      fields: [...view.fields, { ...input, name, read }],
    };
  },
  bin(random, { fields }, name) {
    const input = fields.find((field) => field.name === 'x' || field.name === 'y');
    if (!input) return undefined;
    const from = (row) => Math.floor(input.read(row) / 10) * 10;
    const read = (row) => (input.read(row) === null ? null : `${from(row)}-${from(row) + 10}`);
    return {
      apply: (model) => model.bin(input.name, { buckets: [0, 10, 20, 30, 40, 50], name }),
      fields: [...fields, { name, table: 'facts', read }],
    };
  },
  groupBy: (random, view) =>
    // Past a join that may repeat rows, an average cannot be rolled up.
    view.cannotRollUp
      ? undefined
      : summary(random, view, (keys) => ({
          apply: (model) => model.groupBy(keys),
          names: namesIn(view.fields.filter(({ isMeasure }) => isMeasure)),
        })),
  aggregate: (random, view, fresh) =>
    summary(random, view, (keys) => {
      const [a, b] = [0, 1].map(() => random.pick(numbersIn(view))).map((field) => field && quoted(field));
      if (!a) return undefined;
      const choices = [
        'count(*)',
        `count(${a})`,
        `sum(${a})`,
        `avg(${a})`,
        `min(${a})`,
        `max(${a})`,
        `max(${a}) - min(${b})`,
        `sum(${a}) FILTER (WHERE ${b} > 20)`,
        `count(*) FILTER (WHERE ${b} < 25)`,
        `median(${a})`,
      ];
      const results = Object.fromEntries(
        random.some(choices, 1, 3).map((term, i) => [`${fresh}_${i}`, term]),
      );
      return { apply: (model) => model.aggregate(keys, results), names: Object.keys(results) };
    }),
  sort(random, { fields }) {
    const by = [[random.pick(fields).name, random.pick(['asc', 'desc'])]];
    return { apply: (model) => model.sort(by) };
  },
  top(random, { fields }) {
    // Groups are found in another order from scratch, so the sort before a cut leaves no ties.
    const by = random.shuffle(fields).map(({ name }) => [name, random.pick(['asc', 'desc'])]);
    const count = random.integer(1, 30);
    return { apply: (model) => model.sort(by).limit(count), isCut: true };
  },
  join(random, view) {
    if (view.isJoined || !view.fields.some(({ name }) => name === 'k')) return undefined;
    const type = random.pick(['inner', 'left', 'right', 'full', 'semi', 'anti']);
    const isFilter = type === 'semi' || type === 'anti';
    const padsLeft = type === 'right' || type === 'full';
    const left = view.fields.map((field) => ({ ...field, isPadded: padsLeft }));
    const right = sourceFields('lookup').map((field) => ({
      ...field,
      isPadded: type === 'left' || type === 'full',
    }));
    return {
      apply(model, { lookup, wholeLookup, isSelected }) {
        // A side is no longer padded when a selection reaches it, since each reaches one table only.
        const [l, r] = [padsLeft && !isSelected.facts, right[0].isPadded && !isSelected.lookup];
        const outer = l && r ? 'full' : l ? 'right' : r ? 'left' : 'inner';
        return model.join(type === 'anti' ? wholeLookup : lookup, {
          on: { left: 'k', right: 'key' },
          type: isFilter ? type : outer,
        });
      },
      fields: isFilter ? view.fields : [...left, ...right],
      isJoined: true,
      cannotRollUp: view.isGrouped && !isFilter,
    };
  },
};
const WEIGHTED = [...Object.keys(STEPS), 'groupBy', 'groupBy', 'aggregate', 'aggregate', 'join'];

/** The two roots, and then views derived from them, each after its parent. */
export function randomViews(random) {
  const views = ['facts', 'lookup'].map((table) => ({
    story: table,
    fields: sourceFields(table),
    build: (roots) => roots[table],
  }));
  while (views.length < 12) {
    const parent = random.chance(0.3) ? views[0] : random.pick(views.filter((view) => view !== views[1]));
    const op = random.pick(WEIGHTED);
    const step = STEPS[op](random, parent, `f${views.length}`);
    if (!step) continue;
    views.push({
      ...parent,
      keys: undefined,
      ...step,
      parent,
      story: `${parent.story} > ${op}`,
      parents: op === 'join' ? [parent, views[1]] : [parent],
      build: (roots) => step.apply(parent.build(roots), roots),
    });
  }
  return views;
}

export function descendsFrom(view, ancestor) {
  return view === ancestor || (view.parents ?? []).some((parent) => descendsFrom(parent, ancestor));
}
