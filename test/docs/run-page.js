import { randomUUID } from 'node:crypto';
import { mkdirSync, rmSync, writeFileSync } from 'node:fs';
import { expect } from 'chai';
import { pageModule } from './page-module.js';

// Inside the repository, so that a page can import the package by name, and its dependencies.
const SCRATCH = new URL('../../.tmp/', import.meta.url);
const CONSOLE_METHODS = ['log', 'info', 'warn', 'error', 'debug', 'table', 'dir'];

/** Runs the examples of one page and checks their claims. */
export async function runPage(name, markdown) {
  const { source, claims } = pageModule(markdown);
  const unreached = new Set(claims);
  // The first failure is kept, because an example or the library may catch what a listener throws.
  let failure;
  const check = (assert) => (line, actual, expected) => {
    unreached.delete(line);
    try {
      assert(actual, expected, `${name}:${line}`);
    } catch (error) {
      throw (failure ??= error);
    }
  };
  const equal = check((actual, expected, place) => expect(actual, place).to.deep.equal(expected));
  const throws = check((error, code, place) =>
    expect(
      { name: error?.name, code: error?.code },
      `${place}: ${error?.message ?? 'nothing was thrown'}`,
    ).to.deep.equal({ name: 'DataModelError', code }),
  );

  const file = new URL(`${name.replaceAll('/', '-')}.${randomUUID()}.js`, SCRATCH);
  mkdirSync(SCRATCH, { recursive: true });
  writeFileSync(file, source);
  const spoken = Object.fromEntries(CONSOLE_METHODS.map((method) => [method, console[method]]));
  for (const method of CONSOLE_METHODS) console[method] = () => {};
  try {
    const { default: run } = await import(file);
    await run({ equal, throws });
  } finally {
    Object.assign(console, spoken);
    rmSync(file);
  }
  if (failure) throw failure;
  expect([...unreached], `${name}: lines whose claims never ran`).to.deep.equal([]);
}
