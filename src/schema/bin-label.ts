const EDGE = '(-?(?:\\d+(?:\\.\\d+)?(?:e[-+]?\\d+)?|Infinity))';
const LABEL = new RegExp(`^${EDGE}-${EDGE}$`);

/** The label of a numeric bin, such as `'40-60'` or `'-10--5'`. */
export function binLabel(from: number, to: number): string {
  return `${from}-${to}`;
}

/** The edges that a label names, or `undefined` for any other text. */
export function binEdges(label: string): [number, number] | undefined {
  const match = LABEL.exec(label);
  return match ? [Number(match[1]), Number(match[2])] : undefined;
}
