import { desc, loadCSV, op } from 'arquero';
import { repeated } from './repeat.js';

export async function open({ large, small, repeats }) {
  const table = await loadCSV(large);
  const chart = (await loadCSV(small)).select('id1', 'v2', 'v3');
  const read = (result) => Object.fromEntries(result.columnNames().map((name) => [name, result.array(name)]));
  return {
    predicate: {
      run: () =>
        table
          .filter((d) => d.v3 > 50 && d.v2 <= 10)
          .select('v3')
          .reify(),
      read,
    },
    resolver: {
      run: () =>
        table
          .derive({ x: (d) => d.v3 / d.v2 })
          .select('x')
          .reify(),
      read,
    },
    small: repeated(repeats, () =>
      chart
        .filter((d) => d.v2 <= 10)
        .groupby('id1')
        .rollup({ v2: op.sum('v2'), v3: op.sum('v3') })
        .orderby(desc('v3'))
        .objects(),
    ),
  };
}
