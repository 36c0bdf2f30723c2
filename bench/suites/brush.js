// A 500-mile brush on the distance of 3 million flights, with four linked views, against crossfilter2 and DuckDB.
import { MOVES } from '../brush/scenes.js';
import { compare } from '../harness/compare.js';

const answer = { keys: ['move', 'view', 'key'], values: ['count'] };
const works = {
  ready: { label: 'ready to brush: loaded data through the first brush', ...answer },
  second: { label: 'the second move (we build our index)', ...answer },
  slide: { label: `${MOVES} moves, sliding 10 miles each`, ...answer },
  jump: { label: `${MOVES} moves, jumping 500 miles or more`, ...answer },
};

const engines = Object.fromEntries(
  ['measurand', 'crossfilter2', 'duckdb'].map((name) => [
    name,
    new URL(`../brush/${name}.js`, import.meta.url),
  ]),
);

const ALL_FLIGHTS = 3_000_000;

export default function ({ rows: asked = ALL_FLIGHTS, ...options }) {
  const rows = Math.min(asked, ALL_FLIGHTS);
  return compare(
    { title: `${rows.toLocaleString('en-US')} flights`, input: { rows }, works, engines },
    options,
  );
}
