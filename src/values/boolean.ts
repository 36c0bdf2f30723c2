/** Reads true/false, yes/no, t/f, y/n or 1/0 in any case, as 1 or 0. NaN for anything else. */
export function parseBoolean(text: string): number {
  const word = text.trim();
  return /^(?:true|yes|[ty1])$/i.test(word) ? 1 : /^(?:false|no|[fn0])$/i.test(word) ? 0 : NaN;
}
