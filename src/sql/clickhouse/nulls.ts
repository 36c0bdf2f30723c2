import type { ValueType } from '../../schema/field.js';
import type { Sql } from '../dialect.js';
import { literal } from './quoting.js';

/** A value that is never NULL, in a type that is not Nullable, as arrays and keys need. */
export const filled = (value: Sql, type: ValueType): Sql =>
  `ifNull(${value}, ${literal(type === 'text' || type === 'object' ? '' : 0, type)})`;

/** `value`, or NULL if any of the arguments is. */
export const strict = (args: readonly Sql[], value: Sql): Sql =>
  `if(${args.map((arg) => `isNull(${arg})`).join(' OR ')}, NULL, ${value})`;
