import { columnsOf, exactFields, numbered } from '../fields.js';
import { quoteText } from '../values.js';

const byMagnitude = (a, b) => Math.abs(a) - Math.abs(b);

export function sort({ random, declarative }, { fields, relation }) {
  const nulls = random.pick([undefined, undefined, 'first', 'last']);
  const keys = random.some(exactFields(fields), 1, 3).map(({ name, column, type, order }) => {
    const term = (sql, direction) => `${sql} ${direction} NULLS ${nulls ?? 'last'}`;
    if (type === 'number' && !declarative && random.chance(0.2)) {
      return { key: [name, byMagnitude], terms: [term(`abs(${column})`, 'asc')] };
    }
    const direction = random.pick([undefined, 'asc', 'desc', 'desc', 'DESC']);
    const listed =
      order && `coalesce(list_position([${order.map(quoteText)}], ${column}), ${order.length + 1})`;
    const values = order ? [`CASE WHEN ${column} IS NOT NULL THEN ${listed} END`, column] : [column];
    return {
      key: direction ? [name, direction] : random.pick([name, [name]]),
      terms: values.map((value) => term(value, direction ?? 'asc')),
    };
  });
  if (keys.length === 0) return undefined;
  const orderBy = [...keys.flatMap(({ terms }) => terms), 'o'].join(', ');
  return {
    method: 'sort',
    args: [keys.map(({ key }) => key), ...(nulls ? [{ nulls }] : [])],
    sql: `SELECT ${numbered(columnsOf(fields), orderBy)} FROM ${relation}`,
  };
}
