// Chooses the widgets from the schema. Nothing here knows about flights.
import { hourAxis, numberAxis, quoted, timeAxis } from './axes.js';
import { labelOf } from './format.js';

const MOST = { timelines: 2, histograms: 9, categories: 6, figures: 4, columns: 8 };
const SAMPLE_ROWS = 20_000;
const FEW_VALUES = 30;
/** In a match object these are operators, so a brush could not name such a field. */
const RESERVED = ['$and', '$or', '$not'];

/** Names, notes and ids make no bar chart: nearly every bar would be one row long. */
function isCategory(sample, name) {
  const count = sample.getField(name).domain().length;
  return count > 0 && (count <= FEW_VALUES || count <= sample.rowCount / 2);
}

/** The hour of the day, if the time field has more than dates in it. */
function hourWidget(rows, sample, field) {
  const taken = rows.getSchema().map(({ name }) => name.toLowerCase());
  let name = 'hour';
  while (taken.includes(name)) name += '_';
  const withHour = (model) =>
    model.calculateVariable({ name, subtype: 'numeric' }, `hour(${quoted(field.name)})`);
  if (withHour(sample).getField(name).domain().length <= 2) return [];
  return [{ id: name, title: 'Time of day', rows: withHour(rows), axis: hourAxis() }];
}

/** A widget's `id` is the name of its field, and the `sourceId` of its selection. */
export function planWidgets(rows, { isLive }) {
  const schema = rows.getSchema();
  const sample = rows.rowCount > SAMPLE_ROWS ? rows.sample(SAMPLE_ROWS, { seed: 1 }) : rows;
  const stored = schema.filter((field) => !field.formula && field.subtype !== 'object');
  const ofSubtype = (...subtypes) =>
    stored.filter(({ name, subtype }) => subtypes.includes(subtype) && !RESERVED.includes(name));
  const widget = (field, axis) => ({ id: field.name, title: labelOf(field), unit: field.unit, rows, axis });

  const times = ofSubtype('temporal').slice(0, MOST.timelines);
  const timelines = times.map((field) => widget(field, timeAxis(rows, field))).filter(({ axis }) => axis);
  const histograms = ofSubtype('continuous', 'numeric')
    .slice(0, MOST.histograms)
    .map((field) => widget(field, numberAxis(rows, sample, field.name, { isLive })))
    .filter(({ axis }) => axis)
    .concat(times.length > 0 ? hourWidget(rows, sample, times[0]) : []);
  const categories = ofSubtype('categorical', 'boolean', 'binned')
    .filter(({ name }) => isCategory(sample, name))
    .slice(0, MOST.categories)
    .map((field) => widget(field));

  const [rankedBy] = ofSubtype('continuous');
  const columns = stored.filter((field, i) => i < MOST.columns || field === rankedBy);
  const charted = new Set([...timelines, ...histograms, ...categories].map(({ id }) => id));
  return {
    timelines,
    histograms,
    categories,
    measures: schema.filter(({ type }) => type === 'measure').slice(0, MOST.figures),
    table: { columns, rankedBy },
    uncharted: schema.filter(({ name, formula }) => !formula && !charted.has(name)).map(labelOf),
  };
}
