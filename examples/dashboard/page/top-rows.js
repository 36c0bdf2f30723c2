import { card, element } from './dom.js';
import { formatCells, labelOf } from './format.js';

const SHOWN = 9;

export function createTopRows({ rows, columns, rankedBy, noun }) {
  const shown = rows.project(columns.map(({ name }) => name));
  const model = (rankedBy ? shown.sort([[rankedBy.name, 'desc']]) : shown).limit(SHOWN);

  const alignment = columns.map(({ type }) => ({ class: type === 'measure' ? 'number' : 'text' }));
  const headings = columns.map((field, i) =>
    element('th', { ...alignment[i], scope: 'col' }, labelOf(field)),
  );
  const body = element('tbody');
  const table = element('table', {}, element('thead', {}, element('tr', {}, ...headings)), body);
  const title = rankedBy ? `Top ${noun}` : `First ${noun}`;
  const { node, note } = card(
    'rows',
    { id: 'top rows', title },
    element('div', { class: 'scroll', tabindex: 0 }, table),
  );
  node.classList.toggle('wide', columns.length > 5);
  note.textContent = rankedBy ? `by ${labelOf(rankedBy)}` : '';

  return {
    node,
    model,
    // Finding the top rows reads every selected row, so it waits until the brush rests.
    waitsForRest: true,

    draw() {
      const top = model.snapshot();
      const cells = columns.map(({ name }) => formatCells(top.getField(name)));
      const line = (_, row) =>
        element('tr', {}, ...cells.map((texts, i) => element('td', alignment[i], texts[row])));
      body.replaceChildren(...Array.from({ length: top.rowCount }, line));
    },
  };
}
