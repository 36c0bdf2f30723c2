import { checkArray, checkChoice, isArray, isPlainObject } from '../arguments.js';
import { fail, show, showAll, suggest } from '../errors.js';
import { checkLimit, type Limits } from '../limits.js';
import { isMissing } from '../schema/operand.js';
import { parseExpression } from './parse.js';
import { apply, literal, named, type Expression } from './syntax.js';
import { isExpressionText } from './template.js';

const SYMBOLS = { eq: '=', neq: '<>', gt: '>', gte: '>=', lt: '<', lte: '<=', like: 'like' } as const;
const COMPARISONS = [...(Object.keys(SYMBOLS) as (keyof typeof SYMBOLS)[]), 'in', 'nin', 'between'] as const;

export type ComparisonOperator = (typeof COMPARISONS)[number];
export type LogicalOperator = 'and' | 'or' | 'not';

const MATCH_OPERATORS = new Map<string, ComparisonOperator>(
  COMPARISONS.map((operator) => [operator === 'neq' ? '$ne' : `$${operator}`, operator]),
);
const LOGICAL_KEYS = ['$and', '$or', '$not'];

/** Turns any declarative form of a condition into an expression. */
export function conditionSyntax(condition: unknown, limits: Limits, depth = 1): Expression {
  checkLimit(limits, 'depth', depth, 'The condition');
  if (isExpressionText(condition)) return parseExpression(condition, limits);
  if (!isPlainObject(condition)) {
    fail(
      'INVALID_ARGUMENT',
      `A condition is an expression, a condition object or a match object, not ${show(condition)}.`,
    );
  }
  const nested = (inner: unknown): Expression => conditionSyntax(inner, limits, depth + 1);
  const keys = Object.keys(condition).sort();
  const hasKeys = (...wanted: string[]): boolean =>
    keys.length === wanted.length && wanted.every((key, i) => key === keys[i]);

  if (hasKeys('field', 'operator', 'value')) {
    const operator = checkChoice(condition.operator, COMPARISONS, "A condition's operator");
    return comparison(condition.field, operator, condition.value);
  }
  if (hasKeys('conditions', 'operator')) {
    const operator = checkChoice(
      condition.operator,
      ['and', 'or', 'not'],
      'The operator that joins conditions',
    );
    return logical(operator, Array.from(checkArray(condition.conditions, 'conditions'), nested));
  }
  const parts = Object.entries(condition).map(([key, value]) =>
    LOGICAL_KEYS.includes(key)
      ? logical(key.slice(1), branches(key, value).map(nested))
      : fieldMatch(key, value, limits, depth),
  );
  return logical('and', parts);
}

/** The operand of `$and`, `$or` or `$not`: an array of branches, or an object with one branch for each key. */
function branches(key: string, operand: unknown): unknown[] {
  if (isArray(operand)) return [...operand];
  if (key === '$not') return [operand];
  if (isPlainObject(operand)) return Object.entries(operand).map(([name, value]) => ({ [name]: value }));
  return fail('INVALID_ARGUMENT', `${key} takes an array or an object, not ${show(operand)}.`);
}

function logical(operator: string, parts: readonly Expression[]): Expression {
  if (operator === 'not') return apply('not', [logical('and', parts)]);
  if (parts.length === 0) return literal(operator === 'and');
  return parts.length === 1 ? parts[0] : apply(operator, parts);
}

function fieldMatch(field: string, wanted: unknown, limits: Limits, depth: number): Expression {
  checkLimit(limits, 'depth', depth, 'The condition');
  const defined = (value: unknown): unknown =>
    value !== undefined
      ? value
      : fail(
          'INVALID_ARGUMENT',
          `The condition on ${show(field)} has the value undefined. Pass null to match missing values, or leave it out.`,
        );
  if (isArray(wanted)) {
    fail(
      'INVALID_ARGUMENT',
      `The condition on ${show(field)} is an array. To match any of its values, write { $in: […] }.`,
    );
  }
  if (!isPlainObject(wanted)) return comparison(field, 'eq', defined(wanted));
  const parts = Object.entries(wanted).map(([key, operand]) => {
    if (LOGICAL_KEYS.includes(key)) {
      const inner = branches(key, operand).map((branch) => fieldMatch(field, branch, limits, depth + 1));
      return logical(key.slice(1), inner);
    }
    const known = [...MATCH_OPERATORS.keys(), ...LOGICAL_KEYS];
    const operator =
      MATCH_OPERATORS.get(key) ??
      fail(
        'INVALID_ARGUMENT',
        `There is no operator ${show(key)}.${suggest(key, known)} Use ${showAll(known)}.`,
      );
    return comparison(field, operator, isArray(operand) ? Array.from(operand, defined) : defined(operand));
  });
  // With no operators there is nothing to test, but a mistyped name must still be caught.
  const missing = apply('is null', [named(field)]);
  return parts.length > 0 ? logical('and', parts) : apply('or', [missing, apply('not', [missing])]);
}

function comparison(name: unknown, operator: ComparisonOperator, operand: unknown): Expression {
  const field = named(name);
  const missing = apply('is null', [field]);
  if (operator === 'nin') return apply('not', [comparison(name, 'in', operand)]);
  if (operator === 'in') {
    const members = Array.from(checkArray(operand, `The list of values for ${show(name)}`));
    const present = apply('in', [field, ...members.filter((member) => !isMissing(member)).map(literal)]);
    return members.some(isMissing) ? apply('or', [missing, present]) : present;
  }
  if (operator === 'between') {
    if (!isArray(operand) || operand.length !== 2) {
      fail('INVALID_ARGUMENT', `between takes [low, high], not ${show(operand)}.`);
    }
    return apply('between', [field, literal(operand[0]), literal(operand[1])]);
  }
  if (isMissing(operand) && operator === 'eq') return missing;
  if (isMissing(operand) && operator === 'neq') return apply('not', [missing]);
  return apply(SYMBOLS[operator], [field, literal(operand)]);
}
