import { isArray, isPlainObject } from '../arguments.js';
import { isDate } from '../schema/operand.js';

/** A condition that later changes to the caller's own object do not reach. Its depth has been checked. */
export function copyCondition(value: unknown): unknown {
  if (isArray(value)) return value.map(copyCondition);
  if (isPlainObject(value))
    return Object.fromEntries(Object.entries(value).map(([key, item]) => [key, copyCondition(item)]));
  return isDate(value) ? new Date(value) : value;
}

/** A condition as JSON with times as epoch milliseconds, or `undefined` when JSON would change its meaning. */
export function conditionJSON(condition: unknown): unknown {
  let isExact = condition !== undefined;
  const convert = (value: unknown): unknown => {
    if (isArray(value)) return Array.from(value, convert);
    if (isPlainObject(value))
      return Object.fromEntries(Object.entries(value).map(([key, item]) => [key, convert(item)]));
    const plain = isDate(value) ? +value : value;
    isExact &&=
      plain === null || typeof plain === 'string' || typeof plain === 'boolean' || Number.isFinite(plain);
    return plain;
  };
  const json = convert(condition);
  return isExact ? json : undefined;
}
