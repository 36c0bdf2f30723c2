import type { Reduction, Sql } from '../dialect.js';
import { literal } from './quoting.js';

const SPREADS: Readonly<Record<string, string | undefined>> = {
  std: 'stddev_pop',
  stddev_samp: 'stddev_samp',
  var_pop: 'var_pop',
  var_samp: 'var_samp',
  covar_pop: 'covar_pop',
  covar_samp: 'covar_samp',
  corr: 'corr',
};

export function reduce({ name, args, constant, position, over }: Reduction): Sql | undefined {
  const [x] = args;
  const of = (aggregate: string, ...values: Sql[]): Sql => `${aggregate}(${values.join(', ')})${over}`;
  const double = (count: Sql): Sql => `CAST(${count} AS DOUBLE)`;
  // Compensation turns an infinite sum into NaN.
  const sum = `CASE WHEN isfinite(${of('sum', x)}) THEN ${of('fsum', x)} ELSE ${of('sum', x)} END`;
  const mean = `(${sum} / ${of('count', x)})`;
  const ordered = (aggregate: string): Sql =>
    `${aggregate}(${x}${position && !over ? ` ORDER BY ${position} ASC` : ''})`;
  const list = `${ordered('list')} FILTER (WHERE ${x} IS NOT NULL)${over}`;

  const spread = SPREADS[name];
  if (spread) {
    // These throw on an infinite value.
    const isFinite = args.map((arg) => `isfinite(${arg})`).join(' AND ');
    return `CASE WHEN ${of('bool_and', isFinite)} THEN ${spread}(${args.join(', ')}) FILTER (WHERE ${isFinite})${over} END`;
  }
  switch (name) {
    case 'sum':
      return sum;
    case 'avg':
      return mean;
    case 'min':
    case 'max':
    case 'product':
      return of(name, x);
    case 'min_ranked':
    case 'max_ranked':
      return of(name === 'min_ranked' ? 'arg_min' : 'arg_max', x, `row(${[...args.slice(1), x].join(', ')})`);
    case 'count':
      return double(of('count', x ?? '*'));
    case 'count_distinct':
      return double(of('count', `DISTINCT ${x}`));
    case 'first':
      return of('arg_min', x, position!);
    case 'last':
      return of('arg_max', x, position!);
    case 'list':
      return list;
    case 'mode':
      // In a sliding frame DuckDB's mode breaks ties by rows that have left it.
      return over ? `list_mode(${list})` : ordered('mode');
    case 'median':
    case 'quantile':
      return of('quantile_cont', x, literal(constant ?? 0.5, 'number'));
    case 'mad':
      // DuckDB's own mad is the median absolute deviation.
      return `list_avg(list_transform(${list}, lambda v: nullif(abs(v - ${mean}), 'NaN'::DOUBLE)))`;
    case 'ntile':
      return double(of(name, String(constant)));
    default:
      return double(of(name));
  }
}
