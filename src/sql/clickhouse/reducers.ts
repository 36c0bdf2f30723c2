import type { Reduction, Sql } from '../dialect.js';
import { filled } from './nulls.js';
import { listAsJson } from './objects.js';
import { literal } from './quoting.js';
import type { Release } from './release.js';

/** The server's name for each, and the values it needs. The plain forms lose every digit for values near 1e9. */
const SPREADS: Partial<Record<string, readonly [name: string, fewest: number]>> = {
  std: ['stddevPopStable', 1],
  stddev_samp: ['stddevSampStable', 2],
  var_pop: ['varPopStable', 1],
  var_samp: ['varSampStable', 2],
  covar_pop: ['covarPopStable', 1],
  covar_samp: ['covarSampStable', 2],
};

/** The server's `quantile` samples, and its `quantileExact` does not interpolate. */
function quantile(sorted: Sql, fraction: Sql): Sql {
  const place = `(greatest(toFloat64(length(${sorted})) - 1, 0.0) * ${fraction})`;
  const [low, high] = ['floor', 'ceil'].map((round) => `${sorted}[toUInt32(${round}(${place})) + 1]`);
  const part = `(${place} - floor(${place}))`;
  const between = `if(isFinite(${high} - ${low}), ${low} + (${high} - ${low}) * ${part}, ${low} * (1 - ${part}) + ${high} * ${part})`;
  return `if(${low} = ${high}, ${low}, ${between})`;
}

/** The first of the commonest. Counting a value's copies from both ends gives their total in each place. */
function mode(values: Sql): Sql {
  const fromEnd = `arrayReverse(arrayEnumerateUniq(arrayReverse(${values})))`;
  const times = `arrayMap((earlier, later) -> earlier + later, arrayEnumerateUniq(${values}), ${fromEnd})`;
  return `${values}[greatest(indexOf(${times}, arrayReduce('max', ${times})), 1)]`;
}

export function reduce(
  { name, args, type = 'number', constant, position, over }: Reduction,
  { old }: Release,
): Sql | undefined {
  const [x] = args;
  const of = (aggregate: string, ...values: Sql[]): Sql => `${aggregate}(${values.join(', ')})${over}`;
  // What the server does with NULL, and with no rows, differs by function and version. It is shown neither.
  const present = (aggregate: string, ...values: Sql[]): Sql =>
    of(`${aggregate}If`, ...values, `isNotNull(${x})`);
  const count = x ? present('count') : of('count');
  const atLeast = (fewest: number, value: Sql): Sql => `if(${count} >= ${fewest}, ${value}, NULL)`;
  const values = args.map((arg) => filled(arg, type));
  const [value] = values;
  const place = position && filled(position, 'number');
  const all = present('groupArray', value);
  const inOrder = place
    ? `arraySort((item, place) -> place, ${all}, ${present('groupArray', place)})`
    : `arraySort(${all})`;
  const plainSum = present('sum', value);
  // Compensation turns an infinite sum into NaN, and old servers garble its state on the way from a shard.
  const sum = old ? plainSum : `if(isFinite(${plainSum}), ${present('sumKahan', value)}, ${plainSum})`;
  const mean = `(${sum} / ${count})`;
  const rowsInPartition = `count()${over.replace(/\)$/, ' ROWS BETWEEN UNBOUNDED PRECEDING AND UNBOUNDED FOLLOWING)')}`;

  const spread = SPREADS[name];
  if (spread) return atLeast(spread[1], present(spread[0], ...values));
  switch (name) {
    case 'count':
      return `toFloat64(${count})`;
    case 'count_distinct':
      return `toFloat64(${present('uniqExact', value)})`;
    case 'sum':
      return atLeast(1, sum);
    case 'avg':
      return atLeast(1, mean);
    case 'min':
    case 'max':
      return atLeast(1, present(name, value));
    case 'min_ranked':
    case 'max_ranked': {
      const ranks = [...args.slice(1).map((rank) => filled(rank, 'number')), value].join(', ');
      return atLeast(1, present(name === 'min_ranked' ? 'argMin' : 'argMax', value, `tuple(${ranks})`));
    }
    case 'first':
    case 'last':
      return atLeast(1, present(name === 'first' ? 'argMin' : 'argMax', value, place!));
    case 'list':
      return atLeast(1, listAsJson(inOrder, type));
    case 'mode':
      return atLeast(1, mode(inOrder));
    case 'median':
    case 'quantile':
      return atLeast(1, quantile(`arraySort(${all})`, literal(constant ?? 0.5, 'number')));
    case 'mad': {
      const centres = `arrayResize([${mean}], ${count}, ${mean})`;
      const deviations = `arrayMap((item, centre) -> abs(item - centre), ${all}, ${centres})`;
      return atLeast(1, `arrayReduce('avg', arrayFilter(item -> isNaN(item) = 0, ${deviations}))`);
    }
    case 'product':
      return old ? undefined : atLeast(1, `arrayProduct(${all})`);
    case 'corr': {
      const vary = values.map((each) => `${present('min', each)} < ${present('max', each)}`);
      const corr = present('corrStable', ...values);
      return `if(${vary.join(' AND ')}, if(abs(${corr}) > 1, ${corr} / abs(${corr}), ${corr}), NULL)`;
    }
    case 'percent_rank':
      return `((${of('rank')} - 1) / greatest(${rowsInPartition} - 1, 1))`;
    case 'cume_dist':
      return `(${of('count')} / ${rowsInPartition})`;
    default:
      return `toFloat64(${name === 'ntile' ? of(name, String(constant)) : of(name)})`;
  }
}
