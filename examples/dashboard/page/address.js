// The query names the data, and the fragment holds the selection, so that a link shows what its sender saw.

export const readSourceName = () => new URLSearchParams(location.search).get('data') ?? 'flights';

export function writeSourceName(name) {
  history.pushState(null, '', `?data=${name}`);
}

/** Saved selections, or `null` for none. Throws if the fragment is not JSON. */
export function readSelections() {
  return JSON.parse(new URLSearchParams(location.hash.slice(1)).get('selection'));
}

export function writeSelections(saved) {
  const url = new URL(location.href);
  url.hash = saved.selections.length > 0 ? new URLSearchParams({ selection: JSON.stringify(saved) }) : '';
  if (url.href !== location.href) history.replaceState(null, '', url);
}
