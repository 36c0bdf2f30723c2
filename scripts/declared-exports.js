import { readFileSync } from 'node:fs';
import ts from 'typescript';

const parse = (text) => ts.createSourceFile('entry.ts', text, ts.ScriptTarget.Latest, true);
const specifiersIn = (statement) =>
  (ts.isExportDeclaration(statement) && statement.exportClause?.elements) || [];
const listOf = (specifiers) => `{ ${specifiers.map((specifier) => specifier.getText()).join(', ')} }`;
const isDefault = ({ name }) => name.text === 'default';

/**
 * A rollup plugin that makes an entry's declarations say what its script does. Bundling turns a class exported as a
 * type into a value, which the script lacks; and under `require`, a default export is the module itself.
 */
export function declaredExports() {
  return {
    name: 'declared-exports',
    renderChunk(code, { isEntry, facadeModuleId, fileName }) {
      if (!isEntry) return null;
      const source = parse(readFileSync(facadeModuleId.replace(/\.d\.ts$/, '.ts'), 'utf8'));
      const typeNames = source.statements
        .flatMap(specifiersIn)
        .filter(ts.isTypeOnlyExportDeclaration)
        .map(({ name }) => name.text);
      const isType = (specifier) =>
        ts.isTypeOnlyExportDeclaration(specifier) || typeNames.includes(specifier.name.text);

      const body = [];
      const lists = [];
      let assigned;
      for (const statement of parse(code).statements) {
        let specifiers = specifiersIn(statement);
        if (specifiers.length === 0) {
          body.push(statement.getFullText());
          continue;
        }
        const from = statement.moduleSpecifier ? ` from ${statement.moduleSpecifier.getText()}` : '';
        if (fileName.endsWith('.cts') && specifiers.some(isDefault)) {
          if (from) this.error(`The default export of ${fileName} must not be shared with another entry.`);
          assigned = specifiers.find(isDefault).propertyName.text;
          specifiers = specifiers.filter((specifier) => !isDefault(specifier));
        }
        const values = specifiers.filter((specifier) => !isType(specifier));
        const types = specifiers.filter(isType);
        if (values.length > 0) lists.push({ keyword: 'export', specifiers: values, from });
        if (types.length > 0) lists.push({ keyword: 'export type', specifiers: types, from });
      }
      const print = ({ keyword, specifiers, from }) => `${keyword} ${listOf(specifiers)}${from};`;
      if (!assigned) return [body.join(''), '', ...lists.map(print)].join('\n');

      // The script's build refuses other values beside a default, so the rest are types.
      const imports = lists
        .filter(({ from }) => from)
        .map((list) => print({ ...list, keyword: 'import type' }));
      const members = lists.flatMap(({ specifiers, from }) =>
        specifiers.map((specifier) => (from ? specifier.name : specifier).getText()),
      );
      const namespace = `declare namespace ${assigned} {\n  export type { ${members.join(', ')} };\n}`;
      return [...imports, body.join(''), members.length > 0 ? namespace : '', `export = ${assigned};`].join(
        '\n',
      );
    },
  };
}
