import { readSelections, readSourceName, writeSelections, writeSourceName } from './address.js';
import { createBoard } from './board.js';
import { formatCount } from './format.js';
import { fileSource, SOURCES } from './sources.js';
import './style.css';

const byId = (id) => document.getElementById(id);
const painted = () => new Promise((resolve) => requestAnimationFrame(() => setTimeout(resolve)));

/** What is on show: `{ name, board, feed }`. */
let shown;
let loading;

function showError(title, error) {
  byId('error-title').textContent = title;
  byId('error-message').textContent = error?.message ?? error;
  byId('error').hidden = false;
}

function showProgress(text, fraction) {
  byId('loading').hidden = false;
  byId('progress-label').textContent = text;
  if (fraction === undefined) byId('progress').removeAttribute('value');
  else byId('progress').value = fraction;
}

function restoreSelections() {
  try {
    shown.board.restore(readSelections());
  } catch (error) {
    showError('The selection in this link was not applied.', error);
  }
}

function showTitle(name, { title, credit = '' }) {
  byId('title').textContent = title;
  byId('credit').textContent = credit;
  document.title = `${title} · Measurand`;
  for (const link of document.querySelectorAll('nav a'))
    link.ariaCurrent = link.search === `?data=${name}` ? 'page' : null;
}

/** The board on show stays until the new one is ready, so a file that cannot be read loses nothing. */
async function open(name, source) {
  loading?.abort();
  const { signal } = (loading = new AbortController());
  byId('error').hidden = true;
  showProgress('Loading…');
  try {
    const onProgress = ({ rows, fraction }) =>
      signal.aborted || showProgress(`Loading… ${formatCount(rows)} rows`, fraction);
    const data = await source.read({ signal, onProgress });
    if (data.rows.isEmpty()) throw new Error('It has no rows.');
    onProgress({ rows: data.rows.rowCount, fraction: 1 });
    await painted();
    signal.throwIfAborted();
    const board = createBoard(data, { onRest: writeSelections });

    // A link to a file's dashboard keeps its selection for the first file that is opened.
    if (shown || name !== readSourceName()) writeSourceName(name);
    shown?.board.dispose();
    shown = { name, board, feed: data.feed };
    showTitle(name, source);
    byId('board').replaceChildren(board.node);
    restoreSelections();
    byId('pause').hidden = !data.feed;
    data.feed?.play();
  } catch (error) {
    if (!signal.aborted) showError(`Could not open “${source.title}”.`, error);
  } finally {
    if (!signal.aborted) byId('loading').hidden = true;
  }
}

function openFile([file]) {
  if (file) open('file', fileSource(file));
}

byId('open').addEventListener('click', () => byId('file').click());
byId('file').addEventListener('change', ({ target }) => {
  openFile(target.files);
  target.value = '';
});
byId('dismiss').addEventListener('click', () => (byId('error').hidden = true));
byId('pause').addEventListener('click', ({ target }) => {
  const { feed } = shown;
  if (feed.isPlaying()) feed.pause();
  else feed.play();
  target.textContent = feed.isPlaying() ? 'Pause' : 'Resume';
});

for (const type of ['dragover', 'dragleave', 'drop']) {
  addEventListener(type, (event) => {
    if (!event.dataTransfer.types.includes('Files')) return;
    event.preventDefault();
    document.body.classList.toggle('dropping', type === 'dragover');
    if (type === 'drop') openFile(event.dataTransfer.files);
  });
}
addEventListener('popstate', () => {
  if (shown?.name === readSourceName()) restoreSelections();
  else if (shown) location.reload();
});
addEventListener('error', ({ error, message }) => showError('Something went wrong.', error ?? message));

const name = readSourceName();
if (SOURCES.has(name)) {
  showTitle(name, SOURCES.get(name));
  open(name, SOURCES.get(name));
} else if (name === 'file') showTitle(name, { title: 'Open the file again to see its dashboard' });
else showError(`There is no data named “${name}”.`, 'Choose one above, or open a file.');
