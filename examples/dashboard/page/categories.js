import * as Plot from '@observablehq/plot';
import { card, element } from './dom.js';
import { formatCategory, formatCount } from './format.js';

const SHOWN = 10;
/** As in style.css, where each button lies over its bar. */
const ROW_HEIGHT = 26;

export function createCategories(spec) {
  const { id, title } = spec;
  const countName = `${id} count`;
  const grouped = spec.rows.aggregate([id], { [countName]: 'count(*)' });
  const model = grouped.sort([[countName, 'desc'], [id]]);

  let bars = [];
  const chart = element('div', { class: 'chart', 'aria-hidden': true });
  const list = element('div', { class: 'options' });
  const { node, note } = card('categories', spec, element('div', { class: 'plot' }, chart, list));

  const hasLongLabels = model
    .limit(SHOWN)
    .getField(id)
    .data()
    .some((value) => String(value).length > 12);
  node.classList.toggle('wide', hasLongLabels);

  /** Buttons are kept from one drawing to the next, and so is the keyboard's focus. */
  function buttonAt(position) {
    if (position < list.children.length) return list.children[position];
    const button = element('button', { type: 'button' }, element('span'), element('span'));
    button.addEventListener('click', () => {
      grouped.propagate([[id], [bars[position].value]], null, {
        sourceId: id,
        crossfilter: true,
        mode: 'toggle',
      });
    });
    return list.appendChild(button);
  }

  return {
    id,
    title,
    node,
    emitter: grouped,
    model,
    describe: (values) => values.map(formatCategory).join(', '),

    /** The values in saved marks; `undefined` for any other condition. */
    read(condition) {
      const isOwn = Array.isArray(condition) && JSON.stringify(condition[0]) === JSON.stringify([id]);
      return isOwn && condition.every(Array.isArray) ? condition.slice(1).map(([value]) => value) : undefined;
    },

    draw(selected = []) {
      const counts = new Map(model.snapshot().getData().data);
      // A selected value stays listed however far it falls, so that it can be clicked off again.
      const values = new Set([...[...counts.keys()].slice(0, SHOWN), ...selected]);
      bars = Array.from(values, (value) => ({
        value,
        count: counts.get(value) ?? 0,
        isOn: selected.includes(value),
      }));

      while (list.children.length > bars.length) list.lastChild.remove();
      bars.forEach(({ value, count, isOn }, position) => {
        const button = buttonAt(position);
        button.ariaPressed = isOn;
        button.title = button.firstChild.textContent = formatCategory(value);
        button.lastChild.textContent = formatCount(count);
      });
      note.textContent = counts.size > SHOWN ? `top ${SHOWN} of ${formatCount(counts.size)}` : '';
      if (bars.length === 0)
        return chart.replaceChildren(element('p', { class: 'empty' }, 'Nothing matches.'));
      chart.replaceChildren(
        Plot.barX(bars, {
          x: 'count',
          y: (_, position) => position,
          insetTop: 2,
          insetBottom: 2,
          rx: 3,
          fill: ({ isOn }) =>
            isOn ? 'var(--accent-mid)' : selected.length > 0 ? 'var(--faint)' : 'var(--accent-soft)',
        }).plot({
          width: chart.clientWidth,
          height: bars.length * ROW_HEIGHT,
          margin: 0,
          axis: null,
          x: { domain: [0, Math.max(1, bars[0].count)] },
          y: { type: 'band', padding: 0 },
        }),
      );
    },
  };
}
