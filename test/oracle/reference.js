import { DuckDBInstance } from '@duckdb/node-api';
import { isClose } from '../support/assertions.js';
import { kindOf } from './fields.js';
import { modelsOf } from './pipeline.js';
import { source } from './plan.js';

/** DuckDB, as the judge of what a pipeline should give. */
export class Reference {
  static async open() {
    const reference = new Reference();
    reference.instance = await DuckDBInstance.create(':memory:', { threads: '1' });
    reference.connection = await reference.instance.connect();
    // On a few rows the optimiser costs more than it saves, and the plain plan is the better witness.
    await reference.connection.run('PRAGMA disable_optimizer');
    return reference;
  }

  close() {
    this.connection.closeSync();
    this.instance.closeSync();
  }

  /** The rows of one of a pipeline's plans, in order, with cells as `getData` gives them. */
  async rows({ relations }, { relation, fields }) {
    const needed = relations.slice(0, relations.findIndex(({ name }) => name === relation) + 1);
    const cells = fields.map(({ column, type }) =>
      type === 'time' ? `CAST(epoch_ms(${column}) AS DOUBLE)` : column,
    );
    const query = `WITH ${needed.map(({ name, sql }) => `${name} AS MATERIALIZED (${sql})`).join(',\n')}
      SELECT ${cells} FROM ${relation} ORDER BY o`;
    try {
      return (await this.connection.runAndReadAll(query)).getRowsJS();
    } catch (error) {
      throw new Error(`The reference query failed: ${error.message}\n${query}`, { cause: error });
    }
  }

  /** Throws unless the library gives DuckDB's result, naming the first step at which they part. */
  async check(pipeline) {
    if (await this.#agrees(pipeline, pipeline.plan)) return;
    for (const plan of pipeline.plan.lineage()) {
      const found = disagreement(pipeline, plan, await this.rows(pipeline, plan));
      if (!found) continue;
      const message = `ORACLE_SEED=${pipeline.seed}\n${pipeline.toString(plan)}\n${found.message}`;
      throw new Error(message, { cause: found.cause });
    }
    throw new Error(`ORACLE_SEED=${pipeline.seed} disagreed once, but not when run again.\n${pipeline}`);
  }

  /** An empty result says little of the steps before it, so then its input is checked as well. */
  async #agrees(pipeline, plan) {
    const rows = await this.rows(pipeline, plan);
    if (disagreement(pipeline, plan, rows)) return false;
    return rows.length > 0 || !plan.input?.input || this.#agrees(pipeline, plan.input);
  }
}

function disagreement(pipeline, plan, rows) {
  try {
    const actual = plan.apply(modelsOf(pipeline.tables)).getData({ order: 'row' });
    const message = difference(actual, { schema: plan.fields.map(kindOf), data: rows });
    return message && { message };
  } catch (cause) {
    return { message: `threw ${cause}`, cause };
  }
}

/** How two results of `getData` differ in fields or rows, or `undefined` when they agree. */
export function difference(actual, expected) {
  const kinds = ({ schema }) => schema.map(({ name, type, subtype }) => [name, type, subtype]);
  const contrast = (what, a, b) => `${what}\n  actual:   ${source(a)}\n  expected: ${source(b)}`;
  if (!isClose(kinds(actual), kinds(expected)))
    return contrast('The fields differ.', kinds(actual), kinds(expected));
  if (isClose(actual.data, expected.data)) return undefined;
  const row = expected.data.findIndex((cells, i) => !isClose(actual.data[i], cells));
  const at = row < 0 ? expected.data.length : row;
  const counts = `${actual.data.length} rows, expected ${expected.data.length}`;
  return contrast(`Row ${at} differs (${counts}).`, actual.data[at], expected.data[at]);
}
