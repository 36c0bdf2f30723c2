import type { FieldSchema } from '../../schema/field.js';
import type { Sql } from '../dialect.js';
import { rankColumns } from './order.js';
import type { Select } from './select.js';

/** A comparison, `least` or `greatest` of columns of text, in the order that `field` sorts in. */
export function writeByOrder(select: Select, name: string, values: readonly Sql[], field: FieldSchema): Sql {
  const compare = (operator: string, ...pair: Sql[]): Sql => {
    const [left, right] = pair.map((value) => rankColumns(select, { name: value }, field));
    // The first rank that differs decides, and the last is the text itself.
    const ties = left
      .slice(0, -1)
      .flatMap((rank, i) => [select.call('<>', rank, right[i]), select.call(operator, rank, right[i])]);
    const last = select.call(operator, ...pair);
    return ties.length > 0 ? select.call('case', ...ties, last) : last;
  };
  if (name !== 'least' && name !== 'greatest') return compare(name, ...values);
  return values.reduce((best, next) => {
    const isBetter = compare(name === 'least' ? '<' : '>', next, best);
    return select.column(select.call('case', isBetter, next, select.call('coalesce', best, next)), 'text');
  });
}
