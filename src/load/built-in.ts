/** A Node built-in, or `undefined` in a browser. No bundler sees an import here. */
export const builtIn = ((name: string) => globalThis.process?.getBuiltinModule?.(name)) as <
  Name extends keyof BuiltIns,
>(
  name: Name,
) => BuiltIns[Name] | undefined;

export interface BuiltIns {
  'node:fs': typeof import('node:fs');
  'node:stream': typeof import('node:stream');
  'node:zlib': typeof import('node:zlib');
}
