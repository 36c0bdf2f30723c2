import { storedReader } from '../../columns/cells.js';
import { constantColumn, lengthOf, type Stored } from '../../columns/column.js';
import { aggregatesIn, positionsIn, type Aggregate, type Term } from '../../expression/term.js';
import type { Node } from '../../operators/engine/node.js';
import { reducerRequired, type Output, type SummaryStep } from '../../operators/grain/summary.js';
import { valueType } from '../../schema/field.js';
import type { Sql } from '../dialect.js';
import { doubtsOf, regroup } from './beneath.js';
import { canListBins } from './bins.js';
import { typeOf, type Context } from './context.js';
import { numbered, rankColumns } from './order.js';
import { operandsOf, reduced, reduction } from './reducers.js';
import { namesOf, unionAll, type Cell, type Groups, type Rows } from './rows.js';
import { clause, Select, selectFrom } from './select.js';
import { Terms } from './terms.js';

// Outputs may aggregate different rows: the visible ones, or those beneath a field. Each such layer computes its
// reducers' arguments, the layers are stacked, and one GROUP BY serves all, since a reducer skips missing values.

interface Layer {
  readonly select: Select;
  readonly keys: readonly Sql[];
  readonly position?: Sql;
}

interface Planned {
  readonly term: Term;
  readonly layer: Layer;
  /** The columns of the layer that the term's positions stand for. */
  readonly inputs: readonly Sql[];
  readonly beneath?: Groups;
}

export function summary(context: Context, node: Node<SummaryStep>, [input]: readonly Rows[]): Rows {
  const { step, schema, settings } = node;
  const completes = settings.enableDomainCompletion && step.keys.some((_, i) => schema.fields[i].binning);
  const keyCells = step.keys.map((key): Cell =>
    completes ? { name: input.cells[key].name } : input.cells[key],
  );
  const { sql, position } =
    input.order.length > 0 ? numbered(context, input) : { sql: input.sql, position: undefined };
  const visible: Layer = {
    select: new Select(context, sql),
    keys: keyCells.map((cell) => cell.bin?.code ?? cell.name),
    position,
  };
  const outputs = planOutputs(context, node, { ...input, sql }, visible);
  const layers = [...new Set([visible, ...outputs.map((output) => output.layer)])];
  if (completes) layers.push(emptyBins(context, node, sql, visible.keys));

  const isStacked = layers.length > 1;
  const gives = new Map(layers.map((layer) => [layer, new Map<Sql, Sql>()]));
  const lift = (name: Sql, layer: Layer): Sql => {
    if (!isStacked) return name;
    const lifted = context.fresh(typeOf(name));
    gives.get(layer)!.set(lifted, name);
    return lifted;
  };
  const keys = visible.keys.map((key, i) => {
    const lifted = lift(key, visible);
    for (const layer of layers) gives.get(layer)!.set(lifted, layer.keys[i]);
    return lifted;
  });
  const positions = new Map(layers.map((layer) => [layer, layer.position && lift(layer.position, layer)]));
  const operands = outputs.map(({ term, layer, inputs }) => {
    const terms = new Terms(layer.select, inputs);
    const argsOf = (call: Aggregate): Sql[] => {
      const args = operandsOf(layer.select, call, terms.inputsOf(call));
      const counted =
        args.length === 0 && isStacked ? [layer.select.column(layer.select.literal(1), 'number')] : args;
      return counted.map((name) => lift(name, layer));
    };
    return new Map(aggregatesIn(term).map((call) => [call, argsOf(call)]));
  });
  const rows = isStacked
    ? unionAll(
        context,
        [...new Set([...gives.values()].flatMap((each) => [...each.keys()]))],
        layers.map((layer) => ({ sql: layer.select.sql, gives: gives.get(layer)! })),
      )
    : visible.select.sql;

  const aggregates = new Map<Sql, Sql>();
  const compute = (aggregate: Sql, type: Term['type']): Sql =>
    aggregates.get(aggregate) ?? aggregates.set(aggregate, context.fresh(type)).get(aggregate)!;
  const after = new Select(context, '');
  const cells = keyCells.map(({ bin }, i): Cell =>
    bin
      ? { name: after.column(bin.label(after, keys[i]), 'text'), bin: { ...bin, code: keys[i] } }
      : { name: keys[i] },
  );
  const bare: Sql[] = [];
  step.keys.forEach((key, i) => (bare[key] = cells[i].name));
  outputs.forEach(({ term, layer, beneath }, i) => {
    const frame = { position: positions.get(layer), over: '' };
    const aggregate = (call: Aggregate): Sql =>
      reduced(after, call, operands[i].get(call)!, frame, (sql) => compute(sql, call.type));
    const terms = new Terms(after, bare, { aggregate });
    cells.push({
      name: terms.column(term),
      listsTimes: listsTimes(term, input),
      beneath: beneath && { parts: [{ columns: keys, groups: beneath }], doubts: [] },
    });
  });

  const [first] = schema.fields;
  const order =
    keys.length > 0 && (first.binning || first.subtype === 'binned')
      ? rankColumns(after, cells[0], first)
      : [];
  const earliest = (args: Sql[]): Sql =>
    compute(reduction(context, { name: 'min', args, type: 'number', over: '' }), 'number');
  // The one row of a sorted model's total is sorted too, so a join or a concat after it keeps the other side's order.
  if (position)
    order.push(
      keys.length > 0 ? earliest([positions.get(visible)!]) : after.column(after.literal(1), 'number'),
    );
  // Without an aggregate, a SELECT with no keys would not be one row.
  if (aggregates.size === 0) compute(reduction(context, { name: 'count', args: [], over: '' }), 'number');
  const grouping = [...new Set(keys)];
  const list = [...grouping, ...[...aggregates].map(([aggregate, name]) => `${aggregate} AS ${name}`)];
  return {
    sql: after.over(selectFrom(list, rows, clause('GROUP BY', grouping))),
    cells,
    order: order.map((name) => ({ name })),
    unique: node.plan.keys,
  };
}

/** Whether a term gives lists of times. */
export function listsTimes(term: Term, input: Rows): boolean {
  if (term.type !== 'object' || term.kind === 'constant') return false;
  if (term.kind === 'column') return input.cells[term.position].listsTimes === true;
  if (term.kind === 'aggregate' && term.name === 'list') return term.args[0].type === 'time';
  return term.args.some((arg) => listsTimes(arg, input));
}

function planOutputs(
  context: Context,
  { step, schema, inputs }: Node<SummaryStep>,
  input: Rows,
  visible: Layer,
): Planned[] {
  const names = namesOf(input);
  const { keys, position } = visible;
  const remembering = (columns: readonly Sql[]): Groups => ({
    sql: input.sql,
    keys,
    inputs: columns,
    position,
  });
  return step.outputs.map(({ term, rollsUp }: Output, i): Planned => {
    if (rollsUp === undefined) {
      const remembers = schema.fields[keys.length + i].memory;
      const beneath = remembers && remembering(positionsIn(term!).map((at) => names[at]));
      return { term: term!, layer: visible, inputs: names, beneath };
    }
    const field = inputs[0].schema.fields[rollsUp];
    const { beneath } = input.cells[rollsUp];
    // A sum of sums is the sum, whether or not a join has repeated them.
    const isItsOwnRollUp = term?.kind === 'aggregate' && term.name === field.aggregatedBy;
    if (
      !beneath ||
      isItsOwnRollUp ||
      doubtsOf(context, input.sql, beneath, field).some((doubt) => context.ask(doubt))
    )
      return { term: term ?? reducerRequired(field), layer: visible, inputs: names };

    const groups = regroup(context, input.sql, beneath.parts, keys, position);
    const layer = groups.sql === input.sql ? visible : { ...groups, select: new Select(context, groups.sql) };
    return { term: field.memory!.term, layer, inputs: groups.inputs, beneath: groups };
  });
}

/** A row for each bin under each combination of the other keys. */
function emptyBins(context: Context, { schema }: Node, query: Sql, keys: readonly Sql[]): Layer {
  const others = [...new Set(keys.filter((_, i) => !schema.fields[i].binning))];
  let sql = others.length > 0 ? selectFrom(others, query, clause('GROUP BY', others)) : 'SELECT 1 AS one';
  const all = keys.map((key, i) => {
    const { binning } = schema.fields[i];
    if (!binning) return key;
    const type = valueType(schema.fields[i]);
    const none = constantColumn(type, 0, null);
    const bins = canListBins(context, binning) ? binning.all(none) : none;
    const select = new Select(context, sql);
    const read = storedReader(bins);
    const values = Array.from({ length: lengthOf(bins) }, (_, row) =>
      select.literal(read(row) as Stored, type),
    );
    const isEmpty = values.length === 0;
    const name = select.column(
      isEmpty ? select.literal(null, type) : select.apply('unnest', values, { constants: [] }),
      type,
    );
    sql = isEmpty ? select.where(select.literal(0, 'boolean')) : select.sql;
    return name;
  });
  return { select: new Select(context, sql), keys: all };
}
