import * as Plot from '@observablehq/plot';
import { createBrush } from './brush.js';
import { card, element } from './dom.js';
import { formatCount, formatShort } from './format.js';

/** The same margins place the brush in style.css. */
const FRAME = { marginTop: 8, marginRight: 14, marginBottom: 26, marginLeft: 42 };

export function createHistogram(spec, board) {
  const { id, title, unit, axis } = spec;
  // Selections are made on `emitter`. With crossfilter, they spare what is derived from it: this chart's own bars.
  const emitter = spec.rows.project([id]);
  const [binName, countName] = [`${id} bin`, `${id} count`];
  const model = emitter
    .bin(id, { ...axis.bin, name: binName })
    .aggregate([binName], { [countName]: 'count(*)' });

  let bars = [];
  let hovered = null;
  let restingNote = '';
  const chart = element('div', { class: 'chart' });
  const brush = createBrush({
    title,
    onChange: (range) =>
      board.selectSoon(widget, range && conditionFor(bars[range[0]].from, bars[range[1] - 1].to)),
    onHover(bin) {
      hovered = bin;
      showNote();
    },
  });
  const { node, note } = card(
    axis.isTime ? 'histogram timeline' : 'histogram',
    spec,
    element('div', { class: 'plot' }, chart, brush.node),
  );

  /** A range on the raw field is what the library can index. An open end has no bound at all. */
  function conditionFor(from, to) {
    const bounds = { ...(from > -Infinity && { $gte: from }), ...(to < Infinity && { $lt: to }) };
    return Object.keys(bounds).length > 0 ? { [id]: bounds } : null;
  }

  function describe({ from, to }) {
    const suffix = unit ? ` ${unit}` : '';
    if (from === -Infinity) return `under ${axis.format(to)}${suffix}`;
    if (to === Infinity) return `${axis.format(from)}${suffix} and over`;
    return `${axis.format(from)} to ${axis.format(to)}${suffix}`;
  }

  function showNote() {
    const bar = bars[hovered];
    note.textContent = bar ? `${describe(bar)}: ${formatCount(bar.count)}` : restingNote;
  }

  /** Grouping gives only the bins that have rows, and one more for the rows with no value. */
  function readBars(edges) {
    const snapshot = model.snapshot();
    const bins = snapshot.getField(binName);
    const counts = new Map(
      snapshot.getData().data.map(([bin, count]) => [bin === null ? null : bins.binRange(bin)[0], count]),
    );
    restingNote = counts.has(null) ? `${formatCount(counts.get(null))} missing` : '';
    return edges.slice(1).map((x2, i) => {
      const from = i === 0 && axis.openLow ? -Infinity : edges[i];
      const to = i === edges.length - 2 && axis.openHigh ? Infinity : x2;
      return { x1: edges[i], x2, from, to, count: counts.get(from) ?? 0 };
    });
  }

  function plot(edges, isSelected) {
    const { clientWidth: width, clientHeight: height } = chart;
    const gap = width / bars.length > 6 ? 0.5 : width / bars.length > 3 ? 0.25 : 0;
    const tickWidth = axis.isTime ? 130 : Math.max(80, 13 * axis.format(edges.at(-1)).length);
    return Plot.plot({
      ...FRAME,
      width,
      height,
      ariaLabel: `Histogram of ${title}`,
      x: {
        type: axis.isTime ? 'utc' : 'linear',
        domain: [edges[0], edges.at(-1)],
        label: null,
        ticks: axis.ticks ?? Math.max(2, Math.min(bars.length, width / tickWidth)),
        tickSize: 3,
        tickFormat: axis.isTime ? undefined : axis.format,
      },
      y: {
        domain: [0, Math.max(3, ...bars.map(({ count }) => count))],
        label: null,
        ticks: 3,
        tickSize: 0,
        tickFormat: formatShort,
        grid: true,
      },
      marks: [
        Plot.rectY(bars, {
          x1: 'x1',
          x2: 'x2',
          y: 'count',
          insetLeft: gap,
          insetRight: gap,
          fill: (bar) => (isSelected(bar) ? 'var(--accent)' : 'var(--unselected)'),
          ariaLabel: (bar) => `${describe(bar)}: ${formatCount(bar.count)}`,
        }),
        Plot.ruleY([0], { strokeOpacity: 0.4 }),
      ],
    });
  }

  const widget = {
    id,
    title,
    node,
    emitter,
    model,
    describe,

    /** The range in a saved condition; `undefined` if it is not one that this widget makes. */
    read(condition) {
      const { $gte: from = -Infinity, $lt: to = Infinity } = condition?.[id] ?? {};
      const isOwn = JSON.stringify(condition) === JSON.stringify(conditionFor(from, to));
      return isOwn && typeof from === 'number' && typeof to === 'number' ? { from, to } : undefined;
    },

    draw(selection) {
      const edges = axis.edges(board.currentRows());
      bars = readBars(edges);
      const isSelected = ({ from, to }) => !selection || (from < selection.to && to > selection.from);
      const range = [bars.findIndex(isSelected), bars.findLastIndex(isSelected) + 1];
      chart.replaceChildren(plot(edges, isSelected));
      brush.show(edges, selection && range[0] >= 0 ? range : null, axis.format);
      showNote();
    },
  };
  return widget;
}
