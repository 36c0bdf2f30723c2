// The widgets of one table. The selection lives in the models alone: widgets propagate to it and draw from it.
import { createCategories } from './categories.js';
import { element } from './dom.js';
import { createFigures } from './figures.js';
import { createHistogram } from './histogram.js';
import { planWidgets } from './plan.js';
import { createSelectionBar } from './selection-bar.js';
import { createTopRows } from './top-rows.js';

const REST_MS = 120;

/** `source` is `{ rows, noun, feed? }`. `onRest` gets the saved selections once a change has settled. */
export function createBoard({ rows, noun, feed }, { onRest }) {
  const moves = new Map();
  const drawn = new Map();
  let frame;
  let restTimer;

  const board = {
    currentRows: () => feed?.currentRows() ?? rows,
    /** A pointer may move many times in a frame. Only its last position is worth computing. */
    selectSoon(widget, condition) {
      moves.set(widget, condition);
      drawn.delete(widget);
      requestFrame();
    },
  };

  const plan = planWidgets(rows, { isLive: feed !== undefined });
  const figures = createFigures({ rows, noun, measures: plan.measures }, board);
  const timelines = plan.timelines.map((spec) => createHistogram(spec, board));
  const histograms = plan.histograms.map((spec) => createHistogram(spec, board));
  const categories = plan.categories.map(createCategories);
  const tables = plan.table.columns.length > 0 ? [createTopRows({ rows, noun, ...plan.table })] : [];
  const selectors = new Map(
    [...timelines, ...histograms, ...categories].map((widget) => [widget.id, widget]),
  );
  const widgets = [figures, ...selectors.values(), ...tables];

  const select = ({ id, emitter }, condition) =>
    emitter.propagate(condition, null, { sourceId: id, crossfilter: true });
  const bar = createSelectionBar({
    onClear: (widget) => select(widget, null),
    onReset: () => rows.clearSelections(),
  });
  const row = (...members) =>
    members.length > 0 ? element('div', { class: 'row' }, ...members.map(({ node }) => node)) : '';
  const node = element(
    'div',
    { class: 'board', 'aria-busy': true },
    bar.node,
    figures.node,
    row(...histograms),
    row(...timelines),
    row(...categories, ...tables),
    plan.uncharted.length > 0
      ? element('p', { class: 'note uncharted' }, `Not charted: ${plan.uncharted.join(', ')}.`)
      : '',
  );

  function readSelections({ selections }) {
    return new Map(
      selections.map(({ sourceId, condition }) => {
        const widget = selectors.get(sourceId);
        const selection = widget?.read(condition);
        if (!selection) throw new Error(`No chart here makes the selection that it has for "${sourceId}".`);
        return [widget, selection];
      }),
    );
  }

  /** A snapshot is the same object until its rows change, and is computed only when it is read. */
  function draw(chosen) {
    const selections = readSelections(rows.getSelections());
    bar.draw(selections);
    for (const widget of chosen) {
      const state = [widget.model.snapshot(), JSON.stringify(selections.get(widget)), node.clientWidth];
      if (drawn.get(widget)?.every((part, i) => part === state[i])) continue;
      drawn.set(widget, state);
      widget.draw(selections.get(widget));
    }
  }

  function requestFrame() {
    node.ariaBusy = true;
    clearTimeout(restTimer);
    frame ??= requestAnimationFrame(() => {
      try {
        for (const [widget, condition] of moves) select(widget, condition);
      } finally {
        moves.clear();
        frame = undefined;
      }
      draw(widgets.filter(({ waitsForRest }) => !waitsForRest));
      restTimer = setTimeout(rest, REST_MS);
    });
  }

  function rest() {
    draw(widgets);
    onRest(rows.getSelections());
    node.ariaBusy = false;
  }

  for (const { model } of widgets) model.on('propagation', requestFrame);
  const resizes = new ResizeObserver(requestFrame);
  resizes.observe(node);

  return {
    node,
    /** Takes saved selections, or `null` for none. If it throws, nothing has changed. */
    restore(saved) {
      if (saved === null) return void rows.clearSelections();
      if (Array.isArray(saved.selections)) readSelections(saved);
      rows.restoreSelections(
        saved,
        Object.fromEntries(Array.from(selectors, ([id, { emitter }]) => [id, emitter])),
      );
    },
    dispose() {
      feed?.pause();
      resizes.disconnect();
      rows.dispose();
      cancelAnimationFrame(frame);
      clearTimeout(restTimer);
    },
  };
}
