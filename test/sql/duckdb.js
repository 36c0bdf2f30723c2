import { DuckDBInstance } from '@duckdb/node-api';
import { duckdb } from 'measurand/sql';
import { SQL_TYPES, sqlLiteral } from '../oracle/values.js';

const quoted = (name) => `"${name.replaceAll('"', '""')}"`;
const cell = (value, type) =>
  type === 'number' && value !== null ? `CAST('${value}' AS DOUBLE)` : sqlLiteral(value, type);

/** A DuckDB in memory, as the engine that `checkAgreement` and `remoteOf` take. Its times are instants. */
export async function openDuckDB() {
  const instance = await DuckDBInstance.create(':memory:', { threads: '1' });
  const connection = await instance.connect();
  // The session's zone must make no difference.
  await connection.run(`SET TimeZone = 'Asia/Kathmandu'`);
  return {
    connection,
    driver: duckdb(connection),
    async load({ name, columns, rows }) {
      const typeOf = ({ type }) => (type === 'time' ? 'TIMESTAMPTZ' : SQL_TYPES[type]);
      const valueOf = (value, i) =>
        columns[i].type === 'time' ? `timezone('UTC', ${cell(value, 'time')})` : cell(value, columns[i].type);
      await connection.run(
        `CREATE OR REPLACE TABLE ${quoted(name)} (${columns.map((column) => `${quoted(column.name)} ${typeOf(column)}`)})`,
      );
      if (rows.length > 0)
        await connection.run(
          `INSERT INTO ${quoted(name)} VALUES ${rows.map((row) => `(${row.map(valueOf)})`)}`,
        );
      return name;
    },
    close() {
      connection.closeSync();
      instance.closeSync();
    },
  };
}
