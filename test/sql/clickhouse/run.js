// npm run test:cluster [-- --grep words]
//
// Runs the *.cluster.js tests on two real servers, and on a current ClickHouse that it installs on first use.
import { readdirSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { parseArgs } from 'node:util';
import Mocha from 'mocha';

const { values } = parseArgs({ options: { grep: { type: 'string' } } });
// Generous, since the first test to use an engine may have to install it.
const mocha = new Mocha({
  timeout: 600_000,
  forbidOnly: true,
  forbidPending: true,
  failZero: true,
  ...values,
});
for (const file of readdirSync(new URL('.', import.meta.url)).filter((name) => name.endsWith('.cluster.js')))
  mocha.addFile(fileURLToPath(new URL(file, import.meta.url)));

await mocha.loadFilesAsync();
mocha.run((failures) => (process.exitCode = failures > 0 ? 1 : 0));
