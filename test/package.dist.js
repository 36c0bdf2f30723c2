// Checks the built files themselves, so only `npm run test:dist` runs it.
import { spawnSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { posix } from 'node:path';
import { runInNewContext } from 'node:vm';
import { expect } from 'chai';
import * as core from 'measurand';

const require = createRequire(import.meta.url);
const root = new URL('../', import.meta.url);
const manifest = require('../package.json');
const entries = Object.entries(manifest.exports).filter(([, target]) => target.import);

function node(...args) {
  const { status, stdout, stderr } = spawnSync(process.execPath, args, { cwd: root, encoding: 'utf8' });
  expect(status, stdout + stderr).to.equal(0);
  return stdout;
}

function totalsWith({ DataModel }) {
  const schema = [{ name: 'k' }, { name: 'v', type: 'measure' }];
  return new DataModel('k,v\na,1\nb,2\na,3', schema).groupBy(['k']).toCSV();
}
const TOTALS = 'k,v\na,4\nb,2\n';

describe('the built package', () => {
  for (const [path] of entries) {
    const name = posix.join(manifest.name, path);
    it(`has the same names in ${name} for import and for require, with no ES module behind require`, async () => {
      // A default export is the module itself under require.
      const names = `typeof entry === 'function' ? ['default'] : Object.keys(entry)`;
      const script = `const entry = require('${name}'); console.log((${names}).sort().join())`;
      const required = node('--no-experimental-require-module', '--input-type=commonjs', '-e', script);
      expect(required.trim()).to.equal(
        Object.keys(await import(name))
          .sort()
          .join(),
      );
    });
  }

  it('works through require', () => {
    expect(totalsWith(require('measurand'))).to.equal(TOTALS);
  });

  it('works as a browser script, with no Node and no generated code', () => {
    const script = readFileSync(new URL(manifest.unpkg, root), 'utf8');
    const page = { TextEncoder, TextDecoder };
    runInNewContext(script, page, { contextCodeGeneration: { strings: false } });
    expect(page.measurand).to.have.all.keys(Object.keys(core));
    expect(totalsWith(page.measurand)).to.equal(TOTALS);
  });
});
