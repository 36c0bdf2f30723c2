import { isArray, isPlainObject } from '../arguments.js';
import { fail, show } from '../errors.js';
import { checkLimit, type Limits } from '../limits.js';

/**
 * A copy of a document that holds nothing but JSON values, without the keys that are `undefined`. Text is parsed
 * first. `what` starts a message: 'The query'.
 */
export function plainJSON(document: unknown, limits: Limits, what: string): unknown {
  const copy = (value: unknown, depth: number): unknown => {
    checkLimit(limits, 'depth', depth, what);
    if (isArray(value)) return Array.from(value, (item) => copy(item, depth + 1));
    if (isPlainObject(value)) {
      const entries = Object.entries(value).filter(([, item]) => item !== undefined);
      return Object.fromEntries(entries.map(([key, item]) => [key, copy(item, depth + 1)]));
    }
    if (value === null || ['string', 'boolean'].includes(typeof value) || Number.isFinite(value))
      return value;
    return fail(
      'NOT_SERIALIZABLE',
      `${what} holds ${show(value)}, which is not JSON. Use text, numbers, arrays and plain objects.`,
    );
  };
  return copy(typeof document === 'string' ? parse(document, what) : document, 1);
}

function parse(text: string, what: string): unknown {
  try {
    return JSON.parse(text);
  } catch (error) {
    return fail(
      'MALFORMED_INPUT',
      `${what} is not valid JSON (${(error as Error).message}). Pass it as it was saved.`,
    );
  }
}
