import { remote } from 'measurand/sql';
import { modelsOf } from '../oracle/pipeline.js';
import { difference } from '../oracle/reference.js';
import { isClose } from '../support/assertions.js';

/** The oracle's steps that a database can take. */
export const REMOTE_KINDS = [
  ...['select', 'project', 'rename', 'calculateVariable', 'bin', 'groupBy', 'aggregate', 'window'],
  ...['join', 'naturalJoin', 'union', 'difference', 'intersect', 'concat', 'distinct', 'sort', 'limit'],
];

const TYPES = { temporal: 'time', datetime: 'time', boolean: 'boolean', numeric: 'number' };
const typeOf = (field) => (field.type === 'measure' ? 'number' : (TYPES[field.subtype] ?? 'text'));

/**
 * Puts a table in a database, and gives the remote model of it.
 *
 * @param {object} engine
 * @param engine.driver
 * @param {(table: { name: string, columns: { name: string, type: string }[], rows: unknown[][] }) => Promise<string | string[]>} engine.load
 *   Makes or replaces a table and gives its name. A type is number, text, boolean or time (epoch milliseconds).
 * @param {{ name: string, schema: object[], rows: unknown[][] }} table Formula fields come last, and have no cells.
 */
export async function remoteOf({ driver, load }, { name, schema, rows }, options) {
  const taken = new Set();
  const definitions = schema.map((field, i) => {
    // An engine may not tell names apart by case.
    const isTaken = field.formula === undefined && (field.name === '' || taken.has(field.name.toLowerCase()));
    taken.add(field.name.toLowerCase());
    return isTaken ? { ...field, name: `${field.name}_${i}`, as: field.name } : field;
  });
  const stored = definitions.filter((field) => field.formula === undefined);
  const columns = stored.map((field) => ({ name: field.name, type: typeOf(field) }));
  return remote(driver, await load({ name, columns, rows }), definitions, { name, ...options });
}

/** The remote models of a pipeline's tables, by name. When `sorted`, each has a hidden row number to sort by. */
export async function remotesOf(engine, tables, sorted) {
  const models = {};
  for (const table of tables) {
    const numbered = {
      name: table.name,
      schema: [{ name: '#', subtype: 'numeric' }, ...table.schema],
      rows: table.rows.map((row, i) => [i, ...row]),
    };
    models[table.name] = sorted
      ? (await remoteOf(engine, numbered)).sort(['#']).project(['#'], { mode: 'inverse' })
      : await remoteOf(engine, table);
  }
  return models;
}

/** How two models in memory differ, or `undefined`. Unless `inOrder`, rows may come in any order. */
export function disagreement(actual, expected, inOrder = false) {
  const [ours, theirs] = [actual, expected].map((model) => model.getData({ order: 'row' }));
  const comparable = (rows) =>
    rows.map((row) => row.map((cell) => (Array.isArray(cell) ? cell.map(plain) : cell)));
  const [left, wanted] = [comparable(ours.data), comparable(theirs.data)];
  const matched = inOrder
    ? []
    : wanted.map((row) => {
        const at = left.findIndex((other) => isClose(other, row));
        return at < 0 ? undefined : left.splice(at, 1)[0];
      });
  const data = [...matched.map((row) => row ?? left.shift()).filter(Boolean), ...left];
  return difference({ ...ours, data }, { ...theirs, data: wanted });
}

const plain = (cell) => (cell instanceof Date ? `Date ${+cell}` : cell);

/**
 * Throws unless a random pipeline gives the same rows in a database as in memory, naming the first step where they part.
 *
 * @param engine As `remoteOf` takes it. With `engine.lacks(error)`, a refusal that it accepts is no failure.
 * @param {object} [options]
 * @param {boolean} [options.sorted] Sorts each table by a hidden row number first, for pipelines that use row order.
 * @returns {Promise<boolean>} False when the pipeline was refused.
 */
export async function checkAgreement(engine, pipeline, { sorted = false } = {}) {
  const models = await remotesOf(engine, pipeline.tables, sorted);
  const compare = async (plan) => {
    const expected = plan.apply(modelsOf(pipeline.tables));
    try {
      return {
        message: disagreement(await plan.apply(models).collect(), expected, sorted),
        isEmpty: expected.isEmpty(),
      };
    } catch (cause) {
      return engine.lacks?.(cause) ? { isRefused: true } : { message: `threw ${cause}`, cause };
    }
  };
  // An empty result says little of the steps before it.
  let last = pipeline.plan;
  let outcome = await compare(last);
  while (!outcome.message && outcome.isEmpty && last.input?.input)
    outcome = await compare((last = last.input));
  if (!outcome.message) return !outcome.isRefused;
  for (const plan of last.lineage()) {
    const { message, cause } = await compare(plan);
    if (message)
      throw new Error(`ORACLE_SEED=${pipeline.seed}\n${pipeline.toString(plan)}\n${message}`, { cause });
  }
  throw new Error(`ORACLE_SEED=${pipeline.seed} disagreed once, but not when run again.\n${pipeline}`);
}
