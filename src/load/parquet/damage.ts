import { DataModelError } from '../../errors.js';
import type { Task } from '../../formats/read/task.js';

function damaged(problem: string, cause?: unknown): DataModelError {
  return new DataModelError(
    'MALFORMED_INPUT',
    `The Parquet file is damaged or cut short (${problem}). Get it again, or write it again.`,
    { cause },
  );
}

/** States something that is true of every sound file. */
export function ensure(condition: unknown, problem: string): asserts condition {
  if (!condition) throw damaged(problem);
}

/** True for a whole number from 0 to `most`. */
export const isWithin = (value: number, most: number): boolean =>
  Number.isInteger(value) && value >= 0 && value <= most;

const blame = (error: unknown) =>
  error instanceof DataModelError ? error : damaged((error as Error).message, error);

/** Runs a decoder, whose every failure is the fault of the file. */
export function decoding<T>(work: () => T): T {
  try {
    return work();
  } catch (error) {
    throw blame(error);
  }
}

/** As `decoding`, for work that pauses. */
export function* decodingTask<T>(task: Task<T>): Task<T> {
  try {
    return yield* task;
  } catch (error) {
    throw blame(error);
  }
}
