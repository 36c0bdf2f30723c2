// Edges are worked out in whole numbers and rounded once, so three steps of 0.1 make 0.3.

/** Two numbers, as they are written, in whole multiples of one power of ten. */
function scaled(...numbers: [number, number]): [bigint, bigint, exponent: number] {
  const parts = numbers.map((number) => {
    const [mantissa, power] = number.toExponential().split('e');
    const [whole, fraction = ''] = mantissa.split('.');
    return [BigInt(whole + fraction), +power - fraction.length] as const;
  });
  const exponent = Math.min(parts[0][1], parts[1][1]);
  const [a, b] = parts.map(([digits, power]) => digits * 10n ** BigInt(power - exponent));
  return [a, b, exponent];
}

/** Gives the edge that is `k` steps from `origin`. */
export function stepsFrom(origin: number, size: number): (k: number) => number {
  const [start, step, exponent] = scaled(origin, size);
  return (k) => Math.max(Number(`${start + step * BigInt(k)}e${exponent}`), -Number.MAX_VALUE);
}

/** The edges of `count` equal bins. There are fewer when the range holds too few numbers to tell them apart. */
export function divide(from: number, to: number, count: number): number[] {
  const [start, end, exponent] = scaled(from, to);
  const parts = BigInt(count);
  const edges = Array.from({ length: count + 1 }, (_, k) =>
    Number(`${((start * parts + (end - start) * BigInt(k)) * 10n ** 30n) / parts}e${exponent - 30}`),
  );
  return edges.filter((edge, k) => edge !== edges[k - 1]);
}
