const DECIMAL = /^\s*[-+]?(?:(?:\d+(?:\.\d*)?|\.\d+)(?:[eE][-+]?\d+)?|Infinity)\s*$/;

/** Reads a plain decimal, with or without an exponent, or `Infinity`. NaN for anything else, or too large. */
export function parseNumber(text: string): number {
  if (!DECIMAL.test(text)) return NaN;
  const value = Number(text);
  return Number.isFinite(value) || text.includes('I') ? value : NaN;
}
