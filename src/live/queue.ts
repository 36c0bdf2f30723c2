import { checkCount, checkOptions } from '../arguments.js';
import { fail, show } from '../errors.js';

/** When waiting changes are applied without a call of `flush`. With neither option, never. */
export interface QueueOptions {
  /** Milliseconds after the first of them. */
  readonly delay?: number;
  /** As soon as more than this many calls are waiting. */
  readonly max?: number;
}

/** `setTimeout` fires at once for anything longer. */
const LONGEST_DELAY = 2 ** 31 - 1;

/** `undefined` when changes do not wait. */
export function readQueue(given: boolean | QueueOptions | undefined): QueueOptions | undefined {
  if (given === undefined || typeof given === 'boolean') return given ? {} : undefined;
  const { delay, max } = checkOptions(given, ['delay', 'max'], 'queue');
  if (delay !== undefined && !(typeof delay === 'number' && delay >= 0 && delay <= LONGEST_DELAY)) {
    fail(
      'INVALID_ARGUMENT',
      `queue.delay must be from 0 to ${LONGEST_DELAY} milliseconds, not ${show(delay)}. Leave it out to wait for flush().`,
    );
  }
  return { delay, max: max === undefined || max === Infinity ? undefined : checkCount(max, 'queue.max') };
}

const due = new Set<() => void>();

const host = (): Partial<NodeJS.Process> | undefined => globalThis.process;

function runDue(): void {
  // One more turn of the event loop, for what listeners queue in their turn.
  setTimeout(() => undefined);
  for (const action of [...due]) if (due.has(action)) action();
}

/**
 * Runs an action after a delay, or sooner if a Node process has nothing else left to do. Returns the function that
 * cancels it, which the action must call.
 */
export function schedule(action: () => void, delay: number): () => void {
  const timer = setTimeout(action, delay);
  if (typeof timer !== 'object' || !host()?.on) return () => clearTimeout(timer);
  timer.unref();
  if (due.size === 0) host()?.on?.('beforeExit', runDue);
  due.add(action);
  return () => {
    clearTimeout(timer);
    due.delete(action);
    if (due.size === 0) host()?.off?.('beforeExit', runDue);
  };
}
