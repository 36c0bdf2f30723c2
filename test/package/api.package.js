import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from 'chai';
import ts from 'typescript';
import { apiReport, readApi, REPORT_FILE } from '../../scripts/api-report.js';
import { ENTRIES, fromTarball, run } from './install.js';

describe('the public API', () => {
  let folder;
  let api;
  let declarations;
  before(async () => {
    folder = await fromTarball();
    api = readApi(join(folder, 'node_modules/measurand'));
    const exported = api.entries.flatMap(({ exports }) => exports.flatMap((each) => each.declarations));
    declarations = [...exported, ...api.supporting];
  });

  it('is what api.txt records (after a change made on purpose, run `npm run api`)', () => {
    const [built, recorded] = [apiReport(api), readFileSync(REPORT_FILE, 'utf8')].map((text) =>
      text.split('\n'),
    );
    // Mocha cuts a long text short before it looks for differences, so both begin near the first.
    const start = Math.max(0, built.findIndex((line, i) => line !== recorded[i]) - 5);
    expect(built.slice(start).join('\n')).to.equal(recorded.slice(start).join('\n'));
  });

  for (const entry of ENTRIES) {
    it(`declares as values exactly the names that ${entry} has at run time`, () => {
      const script = `console.log(JSON.stringify(Object.keys(await import('${entry}'))))`;
      const { stdout } = run(folder, process.execPath, ['--input-type=module', '--eval', script]);
      const { exports } = api.entries.find(({ name }) => name === entry);
      expect(exports.filter(({ isValue }) => isValue).map(({ name }) => name)).to.have.members(
        JSON.parse(stdout),
      );
    });
  }

  it('has no `any`', () => {
    const found = [];
    const visit = (node) => {
      if (node.kind === ts.SyntaxKind.AnyKeyword) found.push(node.parent.getText());
      ts.forEachChild(node, visit);
    };
    declarations.forEach(visit);
    expect(found).to.deep.equal([]);
  });

  it('has no member marked @internal, and none of the engine’s classes', () => {
    const nameOf = (declaration) => declaration.name.text.replace(/\$\d+$/, '');
    const marked = declarations.filter((declaration) => declaration.getFullText().includes('@internal'));
    expect(marked.map(nameOf)).to.deep.equal([]);
    const engine = ['Node', 'Table', 'Column', 'Dictionary', 'Operator', 'Placement', 'Term', 'Dialect'];
    expect(declarations.map(nameOf).filter((name) => engine.includes(name))).to.deep.equal([]);
  });
});
