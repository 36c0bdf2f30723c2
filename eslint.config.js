import js from '@eslint/js';
import { createTypeScriptImportResolver } from 'eslint-import-resolver-typescript';
import { importX } from 'eslint-plugin-import-x';
import { defineConfig, globalIgnores } from 'eslint/config';
import globals from 'globals';
import tseslint from 'typescript-eslint';
import { layersRule } from './scripts/layers-rule.js';

const selfImport = { regex: '^measurand(/|$)', message: 'Inside src/, import by relative path.' };
const nodeImport = { regex: '^node:', message: 'Only load and cli may use Node: the rest runs in browsers.' };

export default defineConfig(
  globalIgnores(['dist', 'coverage', '.tmp']),
  js.configs.recommended,
  {
    languageOptions: { globals: globals.node },
    linterOptions: { reportUnusedDisableDirectives: 'error' },
    rules: {
      eqeqeq: ['error', 'always', { null: 'ignore' }],
      'no-eval': 'error',
      'no-implied-eval': 'error',
      'no-new-func': 'error',
      'no-unused-vars': ['error', { ignoreRestSiblings: true }],
      'no-var': 'error',
      'prefer-const': ['error', { destructuring: 'all' }],
    },
  },
  {
    files: ['**/*.{ts,cts,mts}'],
    extends: [tseslint.configs.recommended],
    rules: {
      'prefer-const': ['error', { destructuring: 'all' }],
      '@typescript-eslint/no-unused-vars': ['error', { argsIgnorePattern: '^_', ignoreRestSiblings: true }],
    },
  },
  {
    files: ['src/**/*.ts'],
    plugins: { 'import-x': importX, measurand: { rules: { layers: layersRule } } },
    settings: {
      'import-x/extensions': ['.ts'],
      'import-x/parsers': { '@typescript-eslint/parser': ['.ts'] },
      'import-x/resolver-next': [createTypeScriptImportResolver()],
    },
    rules: {
      'measurand/layers': 'error',
      'import-x/no-cycle': ['error', { ignoreExternal: true }],
      // `import { type A }` still loads the file, which would hide a cycle from the rule above.
      '@typescript-eslint/no-import-type-side-effects': 'error',
      'no-restricted-imports': ['error', { patterns: [selfImport, nodeImport] }],
    },
  },
  {
    files: ['src/{load,cli}/**/*.ts'],
    rules: { 'no-restricted-imports': ['error', { patterns: [selfImport] }] },
  },
  {
    files: ['examples/dashboard/page/**', 'bench/browser/**', 'test/browser/**'],
    languageOptions: { globals: globals.browser },
  },
  {
    files: ['test/**'],
    languageOptions: { globals: globals.mocha },
  },
  {
    // A type test is an expression or a declaration that only has to compile, or fail to.
    files: ['test/**/*.{ts,cts,mts}'],
    rules: { '@typescript-eslint/no-unused-expressions': 'off', '@typescript-eslint/no-unused-vars': 'off' },
  },
);
