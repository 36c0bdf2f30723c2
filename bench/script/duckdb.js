// Gives the answers that the others are checked against.
import { DuckDBInstance } from '@duckdb/node-api';
import { readFacts } from '../table/queries.js';

export async function open({ large, small }) {
  const connection = await (await DuckDBInstance.create(':memory:')).connect();
  const way = (sql) => ({ run: () => connection.run(sql), read: (result) => result.getColumnsObject() });
  return {
    predicate: way(`SELECT v3 FROM ${readFacts(large)} WHERE v3 > 50 AND v2 <= 10`),
    resolver: way(`SELECT v3 / v2 AS x FROM ${readFacts(large)}`),
    small: way(
      `SELECT id1, sum(v3) AS v3 FROM ${readFacts(small)} WHERE v2 <= 10 GROUP BY id1 ORDER BY 2 DESC`,
    ),
  };
}
