import { isArray, isPlainObject } from '../arguments.js';

/**
 * A copy of a field, or of a property of one, that shares no array or plain object with it. Anything else, such as a
 * function or an instance of a class in `meta`, is the same one.
 */
export function copyPlain<T>(whole: T): T {
  const copies = new Map<unknown, object>();
  const copyOf = (value: unknown): unknown => {
    if (!isArray(value) && !isPlainObject(value)) return value;
    if (!copies.has(value)) copies.set(value, isArray(value) ? [...value] : { ...value });
    return copies.get(value);
  };
  const result = copyOf(whole) as T;
  // A Map's iterator reaches the entries added on the way, so neither depth nor a cycle needs the stack.
  for (const copy of copies.values()) {
    for (const [key, value] of Object.entries(copy)) (copy as Record<string, unknown>)[key] = copyOf(value);
  }
  return result;
}
