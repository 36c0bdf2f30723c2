import { element } from './dom.js';
import { formatCells, formatCount, formatShare, labelOf } from './format.js';

function tile(id, label, unit) {
  const [value, context] = [element('output', { 'aria-live': 'off' }), element('p', { class: 'note' })];
  const figure = element('p', { class: 'figure' }, value, unit ? element('small', {}, ` ${unit}`) : '');
  const node = element(
    'section',
    { class: 'card', 'data-figure': id },
    element('h2', { title: label }, label),
    figure,
    context,
  );
  return { node, value, context };
}

/** The count of selected rows, and each measure over them: a formula by itself, any other as an average. */
export function createFigures({ rows, measures, noun }, board) {
  const averages = Object.fromEntries(
    measures.filter(({ formula }) => !formula).map(({ name }) => [name, 'avg']),
  );
  const summarise = (model) => model.project(measures.map(({ name }) => name)).groupBy([], averages);
  const model = rows.aggregate([], { count: 'count(*)' });
  const summary = measures.length > 0 ? summarise(rows) : undefined;
  let overall;

  const count = tile('count', noun[0].toUpperCase() + noun.slice(1));
  const tiles = measures.map((field) =>
    tile(field.name, labelOf(field) + (field.formula ? '' : ', average'), field.unit),
  );

  return {
    node: element('div', { class: 'figures' }, count.node, ...tiles.map(({ node }) => node)),
    model,

    draw() {
      const all = board.currentRows();
      const [selected] = model.snapshot().getField('count').data();
      count.value.textContent = formatCount(selected);
      count.context.textContent = `${formatShare(selected / all.rowCount)} of ${formatCount(all.rowCount)}`;
      if (summary && overall?.of !== all) overall = { of: all, summary: summarise(all) };
      measures.forEach(({ name }, i) => {
        tiles[i].value.textContent = formatCells(summary.snapshot().getField(name))[0];
        const comparison = selected < all.rowCount ? formatCells(overall.summary.getField(name))[0] : '';
        tiles[i].context.textContent = `${comparison} for all ${noun}`;
      });
    },
  };
}
