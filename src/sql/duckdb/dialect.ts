import type { Dialect } from '../dialect.js';
import { FUNCTIONS } from './functions.js';
import { literal, quoteName, quoteTable } from './quoting.js';
import { read } from './read.js';
import { reduce } from './reducers.js';

export const DUCKDB: Dialect = {
  name: 'DuckDB',
  hasWindows: true,
  table: quoteTable,
  column: quoteName,
  read,
  literal,
  functions: FUNCTIONS,
  reduce,

  join({ type, left, right, keys, nullsMatch }) {
    const on = keys.map(([a, b]) => `${a} ${nullsMatch ? 'IS NOT DISTINCT FROM' : '='} ${b}`).join(' AND ');
    return `SELECT * FROM (\n${left.sql}\n) ${type.toUpperCase()} JOIN (\n${right.sql}\n) ON ${on || 'true'}`;
  },

  among(values, { sql, columns }) {
    const tests = values.map((value, i) => `${value} IS NOT DISTINCT FROM ${columns[i]}`);
    return `EXISTS (SELECT 1 FROM (\n${sql}\n) WHERE ${tests.join(' AND ')})`;
  },

  numbered: (query, orderBy, name) =>
    `SELECT *, row_number() OVER (ORDER BY ${orderBy}) AS ${name} FROM (\n${query}\n)`,

  limit: (count, offset) => `LIMIT ${count}${offset > 0 ? ` OFFSET ${offset}` : ''}`,
};
