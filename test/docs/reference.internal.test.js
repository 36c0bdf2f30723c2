import { readFileSync } from 'node:fs';
import { expect } from 'chai';
import { FUNCTIONS, SHORTHANDS } from '../../src/expression/functions/catalog.js';
import { KEYWORDS } from '../../src/expression/parse.js';
import { DEFAULT_LIMITS } from '../../src/limits.js';
import { BUILT_IN_REDUCERS } from '../../src/reducers/registry.js';

const read = (path) => readFileSync(new URL(`../../${path}`, import.meta.url), 'utf8');
const captures = (text, pattern) => Array.from(text.matchAll(pattern), ([, name]) => name);

describe('the reference pages', () => {
  it('list every error code and limit, and no other', () => {
    const codes = captures(read('src/errors.ts'), /\| '([A-Z_]+)'/g);
    const listed = captures(read('docs/errors.md'), /^\| `(\w+)`/gm);
    expect(listed).to.have.members([...codes, ...Object.keys(DEFAULT_LIMITS)]);
  });

  it('name every function and reducer', () => {
    const names = [...FUNCTIONS.keys(), ...SHORTHANDS.keys(), ...BUILT_IN_REDUCERS.keys()];
    const callable = names.filter((name) => /^\w+$/.test(name) && !KEYWORDS.has(name));
    const named = captures(read('docs/expressions.md').toLowerCase(), /`(\w+)[(`]/g);
    expect(callable.filter((name) => !named.includes(name))).to.deep.equal([]);
  });
});
