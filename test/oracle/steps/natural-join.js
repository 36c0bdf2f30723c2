import { joinable, joining, MOST_JOINED_ROWS } from '../joining.js';
import { randomFields, randomTable, storedLike } from '../tables.js';

export function naturalJoin(context, left) {
  const { random } = context;
  const keys = random.some(joinable(left.fields), 1, 2);
  if (keys.length === 0 || left.most > MOST_JOINED_ROWS + context.extraRows) return undefined;
  const resembles = (a) => left.fields.some((b) => a.name.toLowerCase() === b.name.toLowerCase());
  const others = randomFields(random, 0, 2).filter((field) => !resembles(field));
  const right = randomTable(context, random.shuffle([...keys.map(storedLike), ...others]));
  const pairs = keys.map((key) => [key, right.fields.find((field) => field.name === key.name)]);
  return { method: 'naturalJoin', args: [right], ...joining(context, left, right, { type: 'inner', pairs }) };
}
