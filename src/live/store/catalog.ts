import { checkText } from '../../arguments.js';
import { fail, show, showAll, suggest } from '../../errors.js';
import type { Entry } from './entry.js';

export type Catalog = ReadonlyMap<string, Entry>;

export function entryNamed(catalog: Catalog, name: unknown, neededBy?: Entry): Entry {
  const names = () => [...catalog.keys()];
  return (
    catalog.get(checkText(name, 'The name of a source')) ??
    fail(
      'UNKNOWN_SOURCE',
      `There is no source ${show(name)}${neededBy ? `, which ${show(neededBy.recipe.name)} is made from` : ''}.` +
        `${suggest(name as string, names())} The sources are ${showAll(names())}; addSources adds others.`,
    )
  );
}

/** Some entries and those they are made from, each after its inputs. Inputs not yet added are passed over. */
export function withInputs(catalog: Catalog, entries: Iterable<Entry>): Entry[] {
  const done = new Set<Entry>();
  for (const start of entries) {
    const path = [start];
    while (path.length > 0) {
      const inputs = path[path.length - 1].recipe.inputs.map((name) => catalog.get(name));
      const waiting = inputs.find((input) => input && !done.has(input));
      if (!waiting) done.add(path.pop()!);
      else if (!path.includes(waiting)) path.push(waiting);
      else {
        const cycle = [...path.slice(path.indexOf(waiting)), waiting].map(({ recipe }) => show(recipe.name));
        fail(
          'INVALID_ARGUMENT',
          `Sources form a cycle: ${cycle.join(' is made from ')}. Give one of them data or a url instead.`,
        );
      }
    }
  }
  return [...done];
}
