import { fail } from '../../errors.js';

/** Without these, an answer could be partial or wrong and look whole. */
const NEEDED: Record<string, string> = {
  output_format_json_quote_denormals: '1',
  skip_unavailable_shards: '0',
  empty_result_for_aggregation_by_empty_set: '0',
  extremes: '0',
  limit: '0',
  offset: '0',
  precise_float_parsing: '1',
  ...Object.fromEntries(
    'read_ group_by_ sort_ result_ timeout_ set_ join_ transfer_ distinct_'
      .split(' ')
      .map((kind) => [`${kind}overflow_mode`, 'throw']),
  ),
  read_overflow_mode_leaf: 'throw',
  timeout_overflow_mode_leaf: 'throw',
};

/** Steps are nested SELECTs, and a selection may list many keys. A limit that is not its default is left alone. */
const ROOMIER: Record<string, string> = {
  max_query_size: String(2 ** 27),
  max_ast_elements: '10000000',
  max_expanded_ast_elements: '10000000',
  max_ast_depth: '5000',
  max_parser_depth: '5000',
  max_subquery_depth: '500',
};

/** Gives the name and value of each setting of interest that the server has, and whether it was set. */
export const SETTINGS_QUERY = `SELECT name, value, changed FROM system.settings WHERE name IN (${[
  ...Object.keys({ ...NEEDED, ...ROOMIER }),
  'readonly',
]
  .map((name) => `'${name}'`)
  .join(', ')})`;

/** The settings to send with each query, given the rows of `SETTINGS_QUERY`. A server refuses one that it lacks. */
export function settingsFor(rows: readonly unknown[][]): Record<string, string> {
  const current = rows as readonly [name: string, value: string, changed: number][];
  const needed = current.flatMap(([name, value]) =>
    name in NEEDED && value !== NEEDED[name] ? [[name, NEEDED[name]]] : [],
  );
  const roomier = current.flatMap(([name, , changed]) =>
    name in ROOMIER && !changed ? [[name, ROOMIER[name]]] : [],
  );
  if (!current.some(([name, value]) => name === 'readonly' && value === '1'))
    return Object.fromEntries([...needed, ...roomier]);
  if (needed.length === 0) return {};
  return fail(
    'INVALID_ARGUMENT',
    'This ClickHouse user may not change settings. Give it readonly = 2, which still forbids writing, or put ' +
      `${needed.map((setting) => setting.join(' = ')).join(', ')} in its profile.`,
  );
}
