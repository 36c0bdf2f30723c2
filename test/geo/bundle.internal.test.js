import { fileURLToPath } from 'node:url';
import { expect } from 'chai';
import { build } from 'esbuild';

describe('measurand/geo', () => {
  it('pulls in no Arrow code', async () => {
    const entryPoints = [fileURLToPath(new URL('../../src/geo/index.ts', import.meta.url))];
    const { metafile } = await build({ entryPoints, bundle: true, write: false, metafile: true });
    expect(Object.keys(metafile.inputs).filter((path) => /arrow|flatbuffers|fzstd/.test(path))).to.eql([]);
  });
});
