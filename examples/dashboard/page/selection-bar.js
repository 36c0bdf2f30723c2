import { element } from './dom.js';

const HINT = 'Drag across a histogram or click a bar. Every other chart follows.';

/** Lists the selections in force, each with a button that clears it. */
export function createSelectionBar({ onClear, onReset }) {
  const chips = element('div', { class: 'chips' });
  const reset = element('button', { type: 'button', class: 'plain' }, 'Reset');
  reset.addEventListener('click', onReset);
  let shown;

  function chip([widget, text]) {
    const label = `${widget.title}: ${text}`;
    const attributes = { type: 'button', class: 'chip', title: label, 'aria-label': `Clear ${label}` };
    const button = element(
      'button',
      attributes,
      element('span', {}, element('b', {}, widget.title), ` ${text}`),
    );
    button.addEventListener('click', () => onClear(widget));
    return button;
  }

  return {
    node: element('div', { class: 'selection' }, chips, reset),
    draw(selections) {
      const entries = Array.from(selections, ([widget, selection]) => [widget, widget.describe(selection)]);
      // New rows must not replace a button that is being pressed.
      const key = JSON.stringify(entries.map(([{ id }, text]) => [id, text]));
      if (key === shown) return;
      shown = key;
      chips.replaceChildren(
        ...(entries.length > 0 ? entries.map(chip) : [element('p', { class: 'note' }, HINT)]),
      );
      reset.disabled = entries.length === 0;
    },
  };
}
