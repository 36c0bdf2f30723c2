import { checkChoice, checkFunction } from '../arguments.js';
import { fail } from '../errors.js';

/** Listeners may answer an answer this many times, and make this many calls in all, before it is taken for a loop. */
const DEEPEST = 1000;
const MOST_CALLS = 1_000_000;

interface Call {
  readonly run: () => void;
  readonly depth: number;
}

let waiting: Call[] | undefined;
let depth = 0;

/**
 * Makes the calls in order. From inside one of them they wait their turn, so every listener hears changes in the order
 * they were made. One that throws does not stop the others: its error is thrown afterwards.
 */
export function deliver(calls: readonly (() => void)[]): void {
  const isNested = waiting !== undefined;
  const queue = (waiting ??= []);
  for (const run of calls) queue.push({ run, depth: depth + 1 });
  if (isNested) return;
  const errors: unknown[] = [];
  try {
    for (const call of queue) {
      if (call.depth > DEEPEST || queue.length > calls.length + MOST_CALLS) {
        fail(
          'PROPAGATION_LOOP',
          'Listeners keep answering a change of data with another. A listener hears its own changes too: ' +
            'pass a senderId with them, and check it before changing the data again.',
        );
      }
      depth = call.depth;
      try {
        call.run();
      } catch (error) {
        errors.push(error);
      }
    }
  } finally {
    waiting = undefined;
    depth = 0;
  }
  if (errors.length > 0) throw errors[0];
}

interface Entry<Name> {
  readonly name: Name | '*';
  readonly callback: (...args: never[]) => void;
}

/** Listeners by event name, with `*` for all of them. */
export class Listeners<Name extends string> {
  readonly #names: readonly (Name | '*')[];
  readonly #entries = new Set<Entry<Name>>();

  constructor(names: readonly Name[]) {
    this.#names = [...names, '*'];
  }

  get isEmpty(): boolean {
    return this.#entries.size === 0;
  }

  add(name: unknown, callback: Entry<Name>['callback']): void {
    this.#entries.add({
      name: checkChoice(name, this.#names, 'The event'),
      callback: checkFunction(callback, 'A listener'),
    });
  }

  remove(name: unknown, callback: Entry<Name>['callback']): void {
    checkChoice(name, this.#names, 'The event');
    checkFunction(callback, 'The listener to remove');
    for (const entry of this.#entries)
      if (entry.name === name && entry.callback === callback) this.#entries.delete(entry);
  }

  /** The calls that tell today's listeners of an event. One that is removed before its turn is not called. */
  calls(name: Name, ...args: unknown[]): (() => void)[] {
    return [...this.#entries]
      .filter((entry) => entry.name === name || entry.name === '*')
      .map((entry) => () => {
        const callback = entry.callback as (...given: unknown[]) => void;
        if (this.#entries.has(entry)) callback(name, ...args);
      });
  }
}
