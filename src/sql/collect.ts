import { storedReader } from '../columns/cells.js';
import { Table } from '../columns/table.js';
import { fail } from '../errors.js';
import { Placement } from '../model/tree-member.js';
import { publicFields } from '../operators/engine/model-field.js';
import type { Node } from '../operators/engine/node.js';
import { sourceNode, sourceSchema, sourceTable } from '../operators/source.js';
import { builderOf } from './builders.js';
import { Compiler, type Statement } from './compile/compiler.js';
import type { Answer, Question } from './compile/context.js';
import type { Dialect, Sql, TableName } from './dialect.js';
import type { Driver } from './driver.js';
import { queryError } from './failure.js';

/** Stops the compiler until the database has answered. */
class Unanswered extends Error {
  constructor(readonly question: Question) {
    super('The query depends on a question that has not been asked.');
  }
}

/** Runs a node's query, and first any that it depends on, and gives the root of a model in memory. */
export async function collect(driver: Driver, node: Node, signal: AbortSignal): Promise<Placement> {
  try {
    signal.throwIfAborted();
    const dialect = await driver.prepare(tablesRead(driver.dialect, node), signal);
    const statement = await compile(driver, dialect, node, signal);
    const table = await read(driver, statement, node.settings.limits.rows, signal);
    return placeResult(node, table);
  } catch (error) {
    throw queryError(driver.dialect.name, error, signal);
  }
}

/** Selections bring in tables that are not among a node's inputs, so it takes a trial run to find them all. */
function tablesRead(dialect: Dialect, node: Node): TableName[] {
  const compiler = new Compiler(dialect, () => undefined, new Set());
  compiler.rowsOf(node);
  return [...compiler.tables!];
}

async function compile(
  driver: Driver,
  dialect: Dialect,
  node: Node,
  signal: AbortSignal,
): Promise<Statement> {
  const answers = new Map<Sql, Answer>();
  const ask = (question: Question): Answer => {
    if (!answers.has(question.sql)) throw new Unanswered(question);
    return answers.get(question.sql);
  };
  for (;;) {
    try {
      const compiler = new Compiler(dialect, ask);
      compiler.completeBins(node);
      // One row more than the limit is enough to know that it was passed.
      return compiler.statement(node, node.settings.limits.rows + 1);
    } catch (error) {
      if (!(error instanceof Unanswered)) throw error;
      const table = await read(driver, error.question, 1, signal);
      const row = table.rowCount > 0 ? table.columns().map((column) => storedReader(column)(0)) : null;
      answers.set(error.question.sql, row);
    }
  }
}

async function read(
  driver: Driver,
  { sql, types, listsTimes }: Statement,
  most: number,
  signal: AbortSignal,
): Promise<Table> {
  const builders = types.map((type, i) => builderOf(type, listsTimes?.[i]));
  let rowCount = 0;
  for await (const batch of driver.query(sql, types, signal)) {
    signal.throwIfAborted();
    rowCount += batch[0].length;
    if (rowCount > most) {
      fail(
        'LIMIT_EXCEEDED',
        `The result has more than ${most.toLocaleString('en-US')} rows, which is the limit. Group, select or limit ` +
          'it first, or give remote a higher limits.rows.',
      );
    }
    builders.forEach((builder, i) => builder.add(batch[i]));
  }
  signal.throwIfAborted();
  return Table.of(
    rowCount,
    builders.map((builder) => builder.finish(rowCount)),
  );
}

/** The rows beneath stay in the database, so an aggregate keeps only the name of its reducer. */
function placeResult({ schema: remote, settings }: Node, table: Table): Placement {
  const fields = publicFields(remote).map((field, position) => {
    const { binning } = remote.fields[position];
    return binning ? { ...field, binning } : field;
  });
  const schema = sourceSchema(fields, settings.limits);
  return new Placement(
    sourceNode(schema, settings, () => sourceTable(schema, table.columns(), table.rowCount)),
  );
}
