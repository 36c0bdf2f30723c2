const figure = (value) => (value >= 100 ? value.toFixed(0) : value.toFixed(value >= 10 ? 1 : 2));

function cell(name, engines) {
  const { ms, error } = engines[name];
  if (ms === undefined) return error ? 'failed' : '';
  const ours = name === 'measurand' ? undefined : engines.measurand?.ms;
  return ours ? `${figure(ms)} (${figure(ms / ours)}×)` : figure(ms);
}

/** Prints a report of `compare` as a Markdown table. */
export function printReport({ title, runs, engines, rows, means }) {
  const table = [
    ['work', ...engines],
    ...rows.map((row) => [row.label, ...engines.map((name) => cell(name, row.engines))]),
  ];
  const widths = table[0].map((_, i) => Math.max(...table.map((cells) => cells[i].length)));
  const rule = widths.map((width, i) => '-'.repeat(width - 1) + (i > 0 ? ':' : '-'));
  table.splice(1, 0, rule);

  console.log(`\n${title}. Milliseconds, the median of ${runs} runs after a warm-up.`);
  console.log('A ratio is the time of a peer over ours: above 1, we are faster.\n');
  for (const cells of table) {
    console.log(
      `| ${cells.map((text, i) => (i > 0 ? text.padStart(widths[i]) : text.padEnd(widths[i]))).join(' | ')} |`,
    );
  }
  console.log();
  for (const { label, ratio, works } of means) {
    console.log(`Geometric mean against ${label}: ${figure(ratio)}× over ${works} of ${rows.length} rows`);
  }
  for (const row of rows) {
    for (const name of engines) {
      if (row.engines[name].error) console.log(`${name} failed on ${row.id}: ${row.engines[name].error}`);
    }
  }
}
