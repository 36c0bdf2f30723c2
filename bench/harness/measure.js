import { difference, digest } from './answer.js';

async function attempt(way) {
  const state = await way.before?.();
  globalThis.gc();
  const start = performance.now();
  const output = await way.run(state);
  return { ms: performance.now() - start, output };
}

/** The warm-up run is the one whose answer is checked. */
async function warmUp(way, work) {
  const { output } = await attempt(way);
  return digest(await way.read(output), work);
}

async function fastest(ways, work, expected, runs) {
  let best;
  for (const way of ways) {
    const answer = await warmUp(way, work);
    const error = difference(answer, (expected ??= answer));
    if (error) return { error };
    if (runs === 0) return { answer };
    const times = [];
    for (let i = 0; i < runs; i++) times.push((await attempt(way)).ms);
    const sorted = times.toSorted((a, b) => a - b);
    const ms = (sorted[(runs - 1) >> 1] + sorted[runs >> 1]) / 2;
    if (!best || ms < best.ms) best = { ms, times, way: way.name, answer };
  }
  return best;
}

/** Times one way, or the fastest of several, after checking its answer. A failure is a result too. */
export async function measure(engine, { id, work, expected, runs }) {
  if (!engine[id]) return {};
  return fastest([engine[id]].flat(), work, expected, runs).catch((error) => ({ error: error.message }));
}
