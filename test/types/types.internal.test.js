import { fileURLToPath } from 'node:url';
import { expect } from 'chai';
import ts from 'typescript';

const folder = fileURLToPath(new URL('.', import.meta.url));

describe('inferred types', () => {
  it('compile where they should, and fail on each line marked as an error', () => {
    const { config } = ts.readConfigFile(`${folder}tsconfig.json`, ts.sys.readFile);
    const { fileNames, options, errors } = ts.parseJsonConfigFileContent(config, ts.sys, folder);
    const program = ts.createProgram(fileNames, options);
    const faults = fileNames.flatMap((name) =>
      ts.getPreEmitDiagnostics(program, program.getSourceFile(name)),
    );

    expect(fileNames).to.not.be.empty;
    expect(ts.formatDiagnostics([...errors, ...faults], ts.createCompilerHost(options))).to.equal('');
  });
});
