/** A mistake on the command line, reported without a stack trace. */
export class UsageError extends Error {}

/** The `known` names that were asked for, in their own order; all of them when none were. */
export function choose(what, asked, known) {
  const unknown = asked?.find((name) => !known.includes(name));
  if (unknown !== undefined)
    throw new UsageError(`There is no ${what} "${unknown}". Use: ${known.join(', ')}.`);
  return known.filter((name) => asked?.includes(name) ?? true);
}
