import { fail } from '../../errors.js';

/** A version of the server. */
export interface Release {
  /** For messages, such as `ClickHouse 18.16`. */
  readonly name: string;
  /** An old server gets only the SQL that 18.16 has, which leaves out windows. */
  readonly old: boolean;
}

export const NEWEST: Release = { name: 'ClickHouse', old: false };

/** @param version As the server gives it: `18.16.1`. */
export function releaseOf(version: string): Release {
  const [major, minor] = version.split('.').map(Number);
  const isBefore = (year: number, month: number): boolean =>
    !(major > year || (major === year && minor >= month));
  if (isBefore(18, 16))
    fail('UNSUPPORTED_VERSION', `The server is ClickHouse ${version}. Upgrade it to 18.16 or later.`);
  return { name: `ClickHouse ${major}.${minor}`, old: isBefore(24, 8) };
}
