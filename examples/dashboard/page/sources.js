// A source has a `title`, and a `read(options)` that gives what a board is made from.
import { load } from 'measurand/load';
import { replay } from './feed.js';

const FLIGHTS = [
  { name: 'date', displayName: 'Date', subtype: 'temporal', format: '%Y/%m/%d %H:%M' },
  { name: 'origin', displayName: 'Origin' },
  { name: 'destination', displayName: 'Destination' },
  {
    name: 'delay',
    displayName: 'Delay',
    type: 'measure',
    defAggFn: 'avg',
    unit: 'min',
    numberFormat: ',.1~f',
  },
  { name: 'distance', displayName: 'Distance', type: 'measure', unit: 'mi', numberFormat: ',.0f' },
  // A ratio cannot be averaged. As a formula it is worked out afresh for whichever rows are selected.
  {
    name: 'late',
    displayName: 'Late by 15 min or more',
    type: 'measure',
    formula: 'count(*) FILTER (WHERE delay >= 15) / count(delay)',
    numberFormat: '.1%',
  },
];

function flights(title, file, prepare = (rows) => ({ rows })) {
  return {
    title,
    credit: 'Flights: U.S. Bureau of Transportation Statistics, through vega-datasets.',
    async read(options) {
      return { ...prepare(await load(new URL(file, location.href), FLIGHTS, options)), noun: 'flights' };
    },
  };
}

export const SOURCES = new Map([
  ['flights', flights('US flights, January to June 2001', 'flights-3m.parquet')],
  ['sample', flights('A sample of US flights, 2001', 'flights-20k.json')],
  ['live', flights('US flights, replayed live', 'flights-20k.json', (rows) => replay(rows, 'date'))],
]);

export function fileSource(file) {
  return {
    title: file.name,
    read: async (options) => ({ rows: await load(file, undefined, options), noun: 'rows' }),
  };
}
