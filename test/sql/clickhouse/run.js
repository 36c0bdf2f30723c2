// npm run test:cluster [-- --grep words]
//
// Runs the *.cluster.js tests on two real servers, and on a current ClickHouse that it installs on first use.
import { readdirSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { parseArgs } from 'node:util';
import Mocha from 'mocha';
import { stopEngines } from './engines.js';

const { values } = parseArgs({ options: { grep: { type: 'string' } } });
// No timeout for a test: the first one to use an engine may have to install it.
const mocha = new Mocha({ timeout: 0, forbidOnly: true, forbidPending: true, failZero: true, ...values });
for (const file of readdirSync(new URL('.', import.meta.url)).filter((name) => name.endsWith('.cluster.js')))
  mocha.addFile(fileURLToPath(new URL(file, import.meta.url)));

try {
  await mocha.loadFilesAsync();
  process.exitCode = (await new Promise((resolve) => mocha.run(resolve))) > 0 ? 1 : 0;
} finally {
  await stopEngines();
}
