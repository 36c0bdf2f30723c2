import { printTerm } from '../expression/print.js';
import { anyOf, callsBack } from '../expression/term.js';
import { valueType } from '../schema/field.js';
import type { Schema } from '../schema/schema.js';
import { isPoint, pointTerm, type Clauses, type Point } from './clauses.js';
import type { Selection } from './selection.js';

/** A selection as a condition that `propagate` takes: as it was given, or once edited, as marks or an expression. */
export function conditionOf({ given, clauses, emitter }: Selection): unknown {
  const { schema } = emitter.node;
  return given ?? marksOf(clauses, schema) ?? expressionOf(clauses, schema);
}

/** `undefined` unless every clause is a point on the same fields. */
export function marksOf(clauses: Clauses, schema: Schema): unknown[][] | undefined {
  const points = [...clauses.values()];
  const [first] = points as Point[];
  if (
    !first ||
    !points.every(
      (point): point is Point => isPoint(point) && String(point.positions) === String(first.positions),
    )
  ) {
    return undefined;
  }
  const fields = first.positions.map((position) => schema.fields[position]);
  const rows = points.map(({ values }) =>
    values.map((value, i) => (value !== null && valueType(fields[i]) === 'boolean' ? value === 1 : value)),
  );
  return [fields.map((field) => field.name), ...rows];
}

/** `undefined` when a clause is a callback. */
export function expressionOf(clauses: Clauses, schema: Schema): string | undefined {
  const term = anyOf(
    Array.from(clauses.values(), (clause) => (isPoint(clause) ? pointTerm(clause, schema) : clause)),
  );
  return callsBack(term) ? undefined : printTerm(term, schema.names);
}
