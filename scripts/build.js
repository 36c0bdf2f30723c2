// The builds run side by side, which rollup's own command does not do: the minifier has a thread of its own.
import { rmSync } from 'node:fs';
import { rollup } from 'rollup';
import builds from '../rollup.config.js';

rmSync('dist', { recursive: true, force: true });

await Promise.all(
  builds.map(async (build) => {
    const bundle = await rollup(build);
    for (const output of [build.output].flat()) await bundle.write(output);
    await bundle.close();
  }),
);
