/** Makes an element. A string child becomes a text node, so nothing from a file is ever read as markup. */
export function element(tag, attributes = {}, ...children) {
  const made = document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) made.setAttribute(name, value);
  made.append(...children);
  return made;
}

/** A widget's frame. `note` is the text at the right of its title. */
export function card(kind, { id, title, unit }, ...content) {
  const note = element('span', { class: 'note' });
  const heading = element('h2', { title }, title, unit ? element('small', {}, ` ${unit}`) : '');
  const attributes = { class: `card ${kind}`, 'data-widget': id, 'aria-label': title };
  return { note, node: element('section', attributes, element('header', {}, heading, note), ...content) };
}
