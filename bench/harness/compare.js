import { fork } from 'node:child_process';
import { once } from 'node:events';
import { totalmem } from 'node:os';
import { printReport } from './report.js';
import { choose } from './usage.js';

async function runInProcess(job) {
  const heap = Math.floor((totalmem() / 2 ** 20) * 0.75);
  const child = fork(new URL('engine-process.js', import.meta.url), {
    execArgv: ['--expose-gc', `--max-old-space-size=${heap}`],
    serialization: 'advanced',
  });
  const results = {};
  child.on('message', ({ id, result }) => (results[id] = result));
  child.send(job);
  const [code, signal] = await once(child, 'close');
  if (code !== 0) {
    for (const id of Object.keys(job.works))
      results[id] ??= { error: `its process ended with ${signal ?? code}` };
  }
  return results;
}

/**
 * Times engines on the same works, one after another and each in a process of its own, and prints the table.
 *
 * - `works`: by id, a `label` and how to read the answer (see answer.js). One marked `apart` is in no mean.
 * - `engines`: by name, the URL of a module. One is `measurand`. Its `open(input)` returns, by work id, a way to
 *   do the work, or a list of ways of which the fastest counts. A way is `{ before?, run, read, name? }`, each
 *   possibly async: `before()` makes fresh state, `run(state)` is timed and must materialise its output, and
 *   `read(output)` gives the answer as an object of columns.
 * - `reference`: the engine whose answers the others must give. It is asked for them even when it is not timed.
 * - `rivals`: by label, engines whose fastest is compared with ours in a geometric mean.
 * - `runEngine`: runs an engine somewhere other than a Node process.
 */
export async function compare(
  { title, input, works, engines, reference = 'duckdb', rivals = {}, runEngine = runInProcess },
  options,
) {
  const chosen = Object.fromEntries(
    choose('work', options.only, Object.keys(works)).map((id) => [id, works[id]]),
  );
  const timed = choose('engine', options.engines, Object.keys(engines));
  const answers = {};
  const results = {};
  for (const name of new Set([reference, ...timed])) {
    console.error(`running ${name}`);
    const runs = timed.includes(name) ? options.runs : 0;
    results[name] = await runEngine({ module: String(engines[name]), input, works: chosen, answers, runs });
    if (name !== reference) continue;
    for (const id of Object.keys(chosen)) {
      answers[id] = results[name][id]?.answer;
      if (!answers[id])
        throw new Error(`${name} has no answer to check ${id} by: ${results[name][id]?.error}`);
    }
  }

  const rows = Object.entries(chosen).map(([id, { label }]) => {
    const cells = timed.map((name) => {
      const { answer, ...result } = results[name][id] ?? {};
      return [name, result];
    });
    return { id, label, engines: Object.fromEntries(cells) };
  });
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
