// An axis says how a histogram bins its field:
//   bin              the options for `bin`
//   edges(rows)      where the bars are drawn, for the rows as they now are
//   openLow/High     whether the first or last bar also takes everything beyond it
//   format(edge)     an edge as text
import { formatExact, formatShort, timeFormat } from './format.js';

const NUMBER_BINS = 60;
const TIME_BINS = 200;
const TAIL = 0.002;
/** Beyond these sizes, the arithmetic of a scale overflows. */
const [TINY, HUGE] = [1e-100, 1e100];

const DAY = 86_400_000;
const TIME_UNITS = {
  second: 1000,
  minute: 60_000,
  hour: 3_600_000,
  day: DAY,
  week: 7 * DAY,
  month: 30.4 * DAY,
  year: 365 * DAY,
};

export const quoted = (name) => `"${name.replaceAll('"', '""')}"`;

function extent(rows, name) {
  const ends = rows.aggregate([], { min: `min(${quoted(name)})`, max: `max(${quoted(name)})` });
  return ends.getData().data[0];
}

function tidyStep(least) {
  const power = Math.floor(Math.log10(least));
  return [1, 2, 5, 10].map((digit) => Number(`${digit}e${power}`)).find((step) => step >= least);
}

/**
 * Even bins over the bulk of the values, so that a few outliers do not squeeze the rest into one bar.
 * `undefined` when there is no number to draw.
 */
export function numberAxis(rows, sample, name, { isLive }) {
  const values = Float64Array.from(
    sample
      .getField(name)
      .data()
      .filter((value) => value !== null && Math.abs(value) < HUGE),
  ).sort();
  if (values.length === 0) return undefined;
  const cut = Math.floor(values.length * TAIL);
  const [low, high] = [values[cut], values.at(-1 - cut)];
  const count = Math.min(NUMBER_BINS, Math.max(10, 2 * Math.sqrt(values.length)));
  const finest = Math.max(
    Math.abs(low) * 1e-12,
    Math.abs(high) * 1e-12,
    values.every(Number.isInteger) ? 1 : 0,
  );
  const step = tidyStep(Math.max((high - low || Math.abs(low) || 1) / count, finest, TINY));

  const edge = (k) => Number((k * step).toPrecision(15));
  let first = Math.floor(low / step);
  while (edge(first) > low) first--;
  const edges = [edge(first)];
  while (edges.at(-1) <= high) edges.push(edge(first + edges.length));

  const [min, max] = extent(rows, name);
  // Rows still to come may lie anywhere.
  const [openLow, openHigh] = [isLive || min < edges[0], isLive || max >= edges.at(-1)];
  if (openHigh) edges.push(edge(first + edges.length));
  if (openLow) edges.unshift(edge(first - 1));
  const buckets = [openLow ? -Infinity : edges[0], ...edges.slice(1, -1), openHigh ? Infinity : edges.at(-1)];
  const format = step >= 2000 && Math.abs(first) < 1000 ? formatShort : formatExact;
  return { bin: { buckets }, edges: () => edges, openLow, openHigh, format };
}

export function hourAxis() {
  const edges = Array.from({ length: 25 }, (_, hour) => hour);
  return {
    bin: { buckets: edges },
    edges: () => edges,
    ticks: [0, 6, 12, 18, 24],
    format: (hour) => `${hour}:00`,
  };
}

/** Calendar bins. They follow the rows, so that in a live window the axis scrolls. */
export function timeAxis(rows, { name, timeZone }) {
  const [min, max] = extent(rows, name);
  if (min === null) return undefined;
  const stepFor = (unit) => Math.max(1, Math.ceil((max - min) / TIME_UNITS[unit] / TIME_BINS));
  const unit = Object.keys(TIME_UNITS).find((each) => stepFor(each) === 1) ?? 'year';
  const bin = { unit, step: stepFor(unit) };
  const known = new WeakMap();

  function edgesOf(current) {
    const ends = current.aggregate([], { from: `min(${quoted(name)})`, to: `max(${quoted(name)})` });
    const bins = ends.bin('from', { ...bin, name: 'bin' }).getField('bin');
    const [last] = ends.getField('to').data();
    const edges = bins.data();
    while (edges.at(-1) <= last) edges.push(bins.binRange(edges.at(-1))[1]);
    return edges;
  }
  return {
    bin,
    isTime: true,
    edges: (current) => known.get(current) ?? known.set(current, edgesOf(current)).get(current),
    format: timeFormat(unit, timeZone),
  };
}
