// Runs every ```js block of README.md and docs/**/*.md. Blocks in other languages are not run.
//
// - The blocks of a page run in order as one module. Each sees the top-level names of those before it, may
//   declare or import a name again, and may use `await`. The working directory is the repository.
// - `expression; // => literal` asserts that the two are deeply equal. The comment may start on the next line,
//   and the literal may go on over further comment lines. It is any JavaScript expression, with no prose after it.
// - `expression; // throws CODE` asserts a DataModelError with that code. Prose may follow the code.
// - Such a comment fails the page when it follows no expression statement, or when its statement never runs.
// - Console output is silenced.
// - A page that needs files or a server has a module in test/docs/setup/, named as the page is under docs/
//   (`loading.js`, `README.js`). Its `setup()` runs before the page and its `teardown()` after; both are
//   optional and may be async. The working directory is put back afterwards.
//
// One page: npx mocha test/docs/docs.test.js --grep loading.md
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { runPage } from './run-page.js';

const root = new URL('../../', import.meta.url);
const docs = new URL('docs/', root);
const inDocs = existsSync(docs) ? readdirSync(docs, { recursive: true }) : [];
const pages = ['README.md', ...inDocs.map((name) => `docs/${name.replaceAll('\\', '/')}`).sort()];

describe('the examples in', () => {
  for (const page of pages.filter((name) => name.endsWith('.md'))) {
    it(page, async () => {
      const setupFile = new URL(`setup/${page.replace(/^docs\/|\.md$/g, '')}.js`, import.meta.url);
      const { setup, teardown } = existsSync(setupFile) ? await import(setupFile) : {};
      const directory = process.cwd();
      process.chdir(fileURLToPath(root));
      try {
        await setup?.();
        await runPage(page, readFileSync(new URL(page, root), 'utf8'));
      } finally {
        process.chdir(directory);
        await teardown?.();
      }
    });
  }
});
