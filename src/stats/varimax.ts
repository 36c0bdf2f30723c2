const MOST_SWEEPS = 1000;
const SETTLED = 1e-12;

/**
 * Rotates components, each an array of loadings, so that every field loads on few of them. Fields are weighted
 * equally while rotating (Kaiser's normalization).
 */
export function varimax(components: readonly (readonly number[])[]): number[][] {
  const lengths = components[0].map((_, field) => Math.hypot(...components.map((each) => each[field])));
  // A field that the components do not reach has only rounding to normalize.
  const weights = lengths.map((length) => (length > 1e-12 * Math.max(...lengths) ? length : 1));
  const rotated = components.map((each) => each.map((loading, field) => loading / weights[field]));
  for (let sweep = 0, turned = Infinity; sweep < MOST_SWEEPS && turned > SETTLED; sweep++) {
    turned = 0;
    for (let a = 0; a < rotated.length; a++) {
      for (let b = a + 1; b < rotated.length; b++)
        turned = Math.max(turned, turnPair(rotated[a], rotated[b]));
    }
  }
  return rotated.map((each) => each.map((loading, field) => loading * weights[field]));
}

/** Turns two components in their plane to the best angle, which has a closed form. Returns its size. */
function turnPair(xs: number[], ys: number[]): number {
  let [sumU, sumV, squares, products] = [0, 0, 0, 0];
  xs.forEach((x, field) => {
    const u = x * x - ys[field] * ys[field];
    const v = 2 * x * ys[field];
    sumU += u;
    sumV += v;
    squares += u * u - v * v;
    products += 2 * u * v;
  });
  const rise = products - (2 * sumU * sumV) / xs.length;
  const run = squares - (sumU * sumU - sumV * sumV) / xs.length;
  if (Math.hypot(rise, run) < SETTLED) return 0;
  const angle = Math.atan2(rise, run) / 4;
  const [cos, sin] = [Math.cos(angle), Math.sin(angle)];
  xs.forEach((x, field) => {
    xs[field] = x * cos + ys[field] * sin;
    ys[field] = ys[field] * cos - x * sin;
  });
  return Math.abs(angle);
}
