import { fork } from 'node:child_process';
import { once } from 'node:events';
import { totalmem } from 'node:os';
import { printReport } from './report.js';
import { choose } from './usage.js';

async function startProcess(module, input) {
  const heap = Math.floor((totalmem() / 2 ** 20) * 0.75);
  const child = fork(new URL('engine-process.js', import.meta.url), {
    execArgv: ['--expose-gc', `--max-old-space-size=${heap}`],
    serialization: 'advanced',
  });
  const ended = once(child, 'close').then(([code, signal]) => ({
    error: `its process ended with ${signal ?? code}`,
  }));
  const ask = (message) => {
    // A process that has died is reported by `ended`.
    child.send(message, () => {});
    return Promise.race([once(child, 'message').then(([result]) => result), ended]);
  };
  await ask({ module: String(module), input });
  return { measure: ask, close: () => (child.kill(), ended) };
}

/**
 * Times engines on the same works, each in a process of its own, and prints the table. They take turns at each
 * work, so that a machine whose speed drifts is much the same for all.
 *
 * - `works`: by id, a `label` and how to read the answer (see answer.js). One marked `apart` is in no mean.
 * - `engines`: by name, the URL of a module. One is `measurand`. Its `open(input)` returns, by work id, a way to
 *   do the work, or a list of ways of which the fastest counts. A way is `{ before?, run, read, name? }`, each
 *   possibly async: `before()` makes fresh state, `run(state)` is timed and must materialise its output, and
 *   `read(output)` gives the answer as an object of columns.
 * - `reference`: the engine whose answers the others must give. It is asked for them even when it is not timed.
 * - `rivals`: by label, engines whose fastest is compared with ours in a geometric mean.
 * - `startEngine`: starts an engine somewhere other than a Node process.
 */
export async function compare(
  { title, input, works, engines, reference = 'duckdb', rivals = {}, startEngine = startProcess },
  options,
) {
  const chosen = Object.fromEntries(
    choose('work', options.only, Object.keys(works)).map((id) => [id, works[id]]),
  );
  const timed = choose('engine', options.engines, Object.keys(engines));
  const running = new Map();
  const rows = [];
  try {
    for (const name of new Set([reference, ...timed]))
      running.set(name, await startEngine(engines[name], input));
    for (const [id, work] of Object.entries(chosen)) {
      console.error(`running ${id}`);
      const results = {};
      let expected;
      for (const [name, engine] of running) {
        const runs = timed.includes(name) ? options.runs : 0;
        const { answer, ...result } = await engine.measure({ id, work, expected, runs });
        expected ??= answer;
        if (!expected) throw new Error(`${name} has no answer to check ${id} by: ${result.error}`);
        results[name] = result;
      }
      rows.push({
        id,
        label: work.label,
        engines: Object.fromEntries(timed.map((name) => [name, results[name]])),
      });
    }
  } finally {
    for (const engine of running.values()) await engine.close();
  }
  const queries = rows.filter(({ id }) => !chosen[id].apart);
  const means = Object.entries(rivals).flatMap(([label, names]) => geometricMean(queries, label, names));
  const report = { title, runs: options.runs, engines: timed, rows, means };
  printReport(report);
  if (rows.some((row) => Object.values(row.engines).some(({ error }) => error))) process.exitCode = 1;
  return report;
}

/** Empty unless ours and every one of the rivals ran. */
function geometricMean(rows, label, names) {
  if (!names.every((name) => name in (rows[0]?.engines ?? {}))) return [];
  const ratios = rows
    .map(
      ({ engines }) => Math.min(...names.map((name) => engines[name].ms ?? Infinity)) / engines.measurand?.ms,
    )
    .filter(Number.isFinite);
  const logs = ratios.reduce((sum, ratio) => sum + Math.log(ratio), 0);
  return ratios.length > 0 ? [{ label, ratio: Math.exp(logs / ratios.length), works: ratios.length }] : [];
}
