import { fileURLToPath } from 'node:url';
import { DuckDBInstance } from '@duckdb/node-api';

const FILE = fileURLToPath(new URL('../data/flights-3m.parquet', import.meta.resolve('vega-datasets')));

/** A DuckDB connection with the first `rows` flights in the table `flights`. */
export async function connectToFlights(rows) {
  const connection = await (await DuckDBInstance.create(':memory:')).connect();
  await connection.run(
    'CREATE TABLE flights AS SELECT date, delay::INTEGER AS delay, distance::INTEGER AS distance, origin FROM read_parquet($1) LIMIT $2',
    [FILE, rows],
  );
  return connection;
}

/** The same flights as arrays, with times in epoch milliseconds. */
export async function flightColumns(rows) {
  const connection = await connectToFlights(rows);
  const result = await connection.run('SELECT * REPLACE (epoch_ms(date)::DOUBLE AS date) FROM flights');
  return result.getColumnsObject();
}
