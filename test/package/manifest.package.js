import { expect } from 'chai';
import { ENTRIES, ROOT, run, runTool, tarball } from './install.js';

describe('the tarball', () => {
  it('holds the build, the schemas and the notices, and nothing else', async () => {
    const paths = run(ROOT, 'tar', ['-tzf', await tarball()])
      .stdout.trim()
      .split('\n');
    const names = new Set(paths.map((path) => path.split('/')[1]));
    expect([...names]).to.have.members(['dist', 'schemas', 'package.json', 'README.md', 'LICENSE']);
  });

  it('draws no error or warning from publint', async () => {
    runTool(ROOT, 'publint', ['run', await tarball(), '--strict']);
  });

  it('has the right types for every entry, under every kind of module resolution', async () => {
    runTool(ROOT, 'attw', [await tarball(), '--no-definitely-typed', '--entrypoints', ...ENTRIES]);
  });
});
