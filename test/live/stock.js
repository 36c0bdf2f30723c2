import { DataSet } from 'measurand/live';

export const SCHEMA = [
  { name: 'id', subtype: 'numeric' },
  { name: 'kind' },
  { name: 'qty', type: 'measure' },
];

export const ROWS = [
  { id: 1, kind: 'nut', qty: 5 },
  { id: 2, kind: 'bolt', qty: 7 },
  { id: 3, kind: 'nut', qty: 2 },
];

export function filled(options) {
  const set = new DataSet(SCHEMA, { key: 'id', ...options });
  set.add(ROWS);
  set.flush();
  return set;
}

/** A list that grows by the arguments of each event. */
export function record(emitter) {
  const events = [];
  emitter.on('*', (...args) => events.push(args));
  return events;
}
