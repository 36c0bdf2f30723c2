import { constantColumn, numberColumn, numbersOf, type Column, type Stored } from '../columns/column.js';
import { concatColumns } from '../columns/concat.js';
import { gather, gatherIntegers, rowRange, type RowIndex } from '../columns/gather.js';
import { ColumnView, Table } from '../columns/table.js';
import {
  intersect,
  invert,
  maskFound,
  maskPresent,
  maskRange,
  rowsIn,
  unite,
  type Mask,
} from '../kernels/mask.js';
import { matchRows } from '../kernels/match.js';
import { compareColumns, compareWithSet, compareWithValue, MIRRORED, OPPOSITE } from './compare.js';
import { FUNCTIONS } from './functions/catalog.js';
import type { Call, Custom, Positions, Term } from './term.js';

/** Computes a term for every row, a column at a time. Its aggregates must have been taken out. */
export function evaluate(term: Term, table: Table, positions?: Positions): Column {
  if (term.kind === 'constant') return constantColumn(term.type, table.rowCount, term.value);
  if (term.kind === 'column') return table.column(term.position);
  if (term.kind === 'custom') return term.run(argumentsOf(term, table, positions), positions);
  if (term.kind === 'call') {
    if (term.name === 'case' || term.name === 'coalesce') return choose(term, table, positions);
    const run = FUNCTIONS.get(term.name)?.run;
    if (run) {
      const args = term.args.map((arg) => evaluate(arg, table, positions));
      return run(args, term);
    }
  }
  const values = new Float64Array(test(term, table, true, positions));
  if (!isTwoValued(term)) {
    const isFalse = test(term, table, false, positions);
    for (let row = 0; row < values.length; row++) if (values[row] + isFalse[row] === 0) values[row] = NaN;
  }
  return numberColumn(values);
}

function argumentsOf({ args }: Custom, table: Table, positions?: Positions): Table {
  return new Table(
    table.rowCount,
    args.map((arg) => ColumnView.lazy(() => evaluate(arg, table, positions))),
  );
}

function isTwoValued(term: Term): boolean {
  return term.kind === 'among' || (term.kind === 'call' && term.name.startsWith('is '));
}

/**
 * The rows where a condition is true, or with `wanted` false, where it is false. A row where it is unknown is in
 * neither, which is all there is to three-valued logic. The mask is the caller's to overwrite.
 */
export function test(term: Term, table: Table, wanted = true, positions?: Positions): Mask {
  const valuesOf = (arg: Term): Column => evaluate(arg, table, positions);
  const oriented = (mask: Mask): Mask => (wanted ? mask : invert(mask));
  if (term.kind === 'custom' && term.test)
    return oriented(term.test(argumentsOf(term, table, positions), positions));
  if (term.kind === 'among') {
    return oriented(maskFound(matchRows(term.args.map(valuesOf), term.keys.columns(), true).partners));
  }
  if (term.kind === 'call') {
    const { name, args } = term;
    if (name === 'not') return test(args[0], table, !wanted, positions);
    if (name === 'and' || name === 'or') {
      const combine = (name === 'and') === wanted ? intersect : unite;
      const first = test(args[0], table, wanted, positions);
      return args.slice(1).reduce((mask, arg) => combine(mask, test(arg, table, wanted, positions)), first);
    }
    if (name === 'is null') return oriented(invert(maskPresent(valuesOf(args[0]))));
    if (name === 'is not distinct from') {
      const [left, right] = args;
      if (right.kind === 'constant' && right.type === 'boolean' && right.value !== null) {
        return oriented(test(left, table, right.value === 1, positions));
      }
      const [a, b] = args.map(valuesOf);
      return oriented(unite(compareColumns(a, '=', b), invert(unite(maskPresent(a), maskPresent(b)))));
    }
    if (name === 'in') return testMembership(term, table.rowCount, wanted, valuesOf);
    if (Object.hasOwn(OPPOSITE, name))
      return compare(args[0], wanted ? name : OPPOSITE[name], args[1], table.rowCount, valuesOf);
  }
  return maskRange(numbersOf(valuesOf(term)), +wanted, +wanted);
}

function compare(
  left: Term,
  operator: string,
  right: Term,
  rowCount: number,
  valuesOf: (term: Term) => Column,
): Mask {
  if (right.kind === 'constant') {
    return right.value === null
      ? new Uint8Array(rowCount)
      : compareWithValue(valuesOf(left), operator, right.value);
  }
  if (left.kind === 'constant') return compare(right, MIRRORED[operator], left, rowCount, valuesOf);
  return compareColumns(valuesOf(left), operator, valuesOf(right));
}

function testMembership(
  { args }: Call,
  rowCount: number,
  wanted: boolean,
  valuesOf: (term: Term) => Column,
): Mask {
  const [subject, ...members] = args;
  if (members.length === 0) return new Uint8Array(rowCount).fill(+!wanted);
  const values = new Set<Stored>(
    members.flatMap((member) => (member.kind === 'constant' ? [member.value] : [])),
  );
  // Nothing is known to differ from a missing member.
  if (!wanted && values.has(null)) return new Uint8Array(rowCount);
  const column = valuesOf(subject);
  const mask = compareWithSet(column, values, wanted);
  for (const member of members) {
    if (member.kind === 'constant') continue;
    (wanted ? unite : intersect)(mask, compareColumns(column, wanted ? '=' : '<>', valuesOf(member)));
  }
  return mask;
}

/** CASE and coalesce. A branch is computed only for the rows that reach it, so it cannot fail on the others. */
function choose({ name, args }: Call, table: Table, positions?: Positions): Column {
  const parts: Column[] = [];
  const places = new Int32Array(table.rowCount);
  let placed = 0;
  const over = (rows: RowIndex): [Table, Positions] => [
    rows.length === table.rowCount ? table : table.take(rows),
    () => (positions ? gatherIntegers(positions(), rows, -1) : rows),
  ];
  const place = (rows: RowIndex, column: Column): void => {
    for (let i = 0; i < rows.length; i++) places[rows[i]] = placed++;
    parts.push(column);
  };
  let open = rowRange(0, table.rowCount);
  for (let i = 0; i < args.length - 1; i++) {
    let taken: Mask;
    const [rest, restPositions] = over(open);
    if (name === 'case') {
      taken = test(args[i++], rest, true, restPositions);
      const rows = gatherIntegers(open, rowsIn(taken), -1);
      place(rows, evaluate(args[i], ...over(rows)));
    } else {
      const column = evaluate(args[i], rest, restPositions);
      taken = maskPresent(column);
      place(open, column);
    }
    open = gatherIntegers(open, rowsIn(invert(taken)), -1);
  }
  place(open, evaluate(args[args.length - 1], ...over(open)));
  return gather(concatColumns(parts), places);
}
