import { checkOptions } from '../arguments.js';
import { fail, show } from '../errors.js';

/** The signal in the options of a call that takes no other; one that never aborts, when there is none. */
export function signalOf(options: { readonly signal?: AbortSignal } | undefined, what: string): AbortSignal {
  const { signal = new AbortController().signal } = checkOptions(options, ['signal'], what);
  if (typeof signal?.throwIfAborted === 'function') return signal;
  return fail('INVALID_ARGUMENT', `signal must be an AbortSignal, not ${show(signal)}.`);
}
