// A range of whole bins, [from, to), set by pointer or keyboard. It knows nothing of data.
import { element } from './dom.js';

const clamp = (value, least, most) => Math.max(least, Math.min(most, value));
const STEPS = {
  ArrowLeft: -1,
  ArrowDown: -1,
  ArrowRight: 1,
  ArrowUp: 1,
  PageDown: -5,
  PageUp: 5,
  Home: -Infinity,
  End: Infinity,
};

/** `onChange` gets a range or `null`. `onHover` gets the bin under the pointer or `null`. */
export function createBrush({ title, onChange, onHover }) {
  const handles = ['start', 'end'].map((side) =>
    element('div', {
      class: `handle ${side}`,
      role: 'slider',
      tabindex: 0,
      'aria-label': `${title}, ${side} of range`,
    }),
  );
  const span = element('div', { class: 'span' }, ...handles);
  const node = element('div', { class: 'brush' }, span);
  /** Where each edge is, from 0 to 1. Months differ in length, so they need not be evenly spread. */
  let stops = [0, 1];
  let range = null;
  let drag;

  const binCount = () => stops.length - 1;
  const positionOf = ({ clientX }) => {
    const { left, width } = node.getBoundingClientRect();
    return (clientX - left) / width;
  };
  const binAt = (position) =>
    clamp(
      stops.findLastIndex((stop) => stop <= position),
      0,
      binCount() - 1,
    );
  const edgeNear = (position) =>
    binAt(position + 0.5 / binCount()) + (position > 1 - 0.5 / binCount() ? 1 : 0);

  function set(next) {
    if (String(next) === String(range)) return;
    onChange((range = next));
  }

  function shifted([from, to], by) {
    const move = clamp(by, -from, binCount() - to);
    return [from + move, to + move];
  }

  function resized([from, to], side, edge) {
    return side === 0 ? [clamp(edge, 0, to - 1), to] : [from, clamp(edge, from + 1, binCount())];
  }

  function follow(event) {
    const [position, { side, before, anchor, isInside }] = [positionOf(event), drag];
    const bin = binAt(position);
    if (side >= 0) set(resized(before, side, edgeNear(position)));
    else if (isInside) set(shifted(before, bin - anchor));
    else set([Math.min(anchor, bin), Math.max(anchor, bin) + 1]);
  }

  node.addEventListener('pointerdown', (event) => {
    if (event.button !== 0) return;
    node.setPointerCapture(event.pointerId);
    const side = range ? handles.indexOf(event.target) : -1;
    const isInside = range !== null && event.target === span;
    drag = { side, isInside, before: range, anchor: binAt(positionOf(event)), x: event.clientX };
    onHover(null);
  });
  node.addEventListener('pointermove', (event) => {
    if (!drag) return onHover(binAt(positionOf(event)));
    drag.hasMoved ||= Math.abs(event.clientX - drag.x) > 2;
    if (drag.hasMoved) follow(event);
  });
  node.addEventListener('pointerup', () => {
    // A click picks one bar, or clears the range that it falls outside.
    if (drag && !drag.hasMoved && !drag.isInside && drag.side < 0)
      set(range ? null : [drag.anchor, drag.anchor + 1]);
  });
  node.addEventListener('lostpointercapture', () => (drag = undefined));
  node.addEventListener('pointerleave', () => onHover(null));

  node.addEventListener('keydown', (event) => {
    const [step, side] = [STEPS[event.key], handles.indexOf(event.target)];
    const now = range ?? [0, binCount()];
    if (event.key === 'Escape') set(null);
    else if (step === undefined || event.altKey || event.ctrlKey || event.metaKey) return;
    else set(event.shiftKey ? shifted(now, step) : resized(now, side, now[side] + step));
    event.preventDefault();
  });

  return {
    node,
    show(edges, shown, format) {
      stops = edges.map((edge) => (edge - edges[0]) / (edges.at(-1) - edges[0]));
      range = shown;
      const ends = range ?? [0, binCount()];
      node.classList.toggle('active', range !== null);
      span.style.left = `${stops[ends[0]] * 100}%`;
      span.style.right = `${100 - stops[ends[1]] * 100}%`;
      handles.forEach((handle, side) => {
        handle.ariaValueMin = 0;
        handle.ariaValueMax = binCount();
        handle.ariaValueNow = ends[side];
        handle.ariaValueText = format(edges[ends[side]]);
      });
    },
  };
}
