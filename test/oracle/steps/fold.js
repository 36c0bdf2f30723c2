import { columnsOf, forgetting, namesOf, numbered } from '../fields.js';
import { freshNames, quoteText } from '../values.js';

export function fold(context, { fields, relation, most }) {
  const { random } = context;
  // A formula lives or dies with the fields it reads, which the oracle does not follow.
  if (most > 1000 || fields.some((field) => field.formula)) return undefined;
  const like = random.pick(fields);
  const ruleOf = (field) => (field.memory ? `of ${field.memory.reducer}` : field.reducer);
  const isAlike = (field) =>
    field.type === like.type && !field.measure === !like.measure && ruleOf(field) === ruleOf(like);
  const folded = random.some(fields.filter(isAlike), 1, 3);
  // With no reducer or a dimension's order, what the value inherits depends on more than the oracle tracks.
  if (folded.some((field) => field.order || (field.measure && !field.memory && !field.reducer)))
    return undefined;
  const kept = fields.filter((field) => !folded.includes(field)).map(forgetting);
  const [keyName, valueName] = freshNames(random, kept, 2);
  const key = { name: keyName, column: context.column(), type: 'text', exact: true };
  const value = {
    ...forgetting(folded[0]),
    name: valueName,
    column: context.column(),
    exact: folded.every((field) => field.exact),
  };
  const dropMissing = random.chance(0.4);
  const mapped = random.chance(0.4);
  const labels = folded.map((field) => (mapped ? context.value('text') : field.name));
  const categories = mapped ? Object.fromEntries(folded.map(({ name }, i) => [name, labels[i]])) : {};
  const parts = folded.map(({ column }, i) => {
    const made = [`${quoteText(labels[i])} AS ${key.column}`, `${column} AS ${value.column}`, `${i} AS part`];
    const where = dropMissing ? `WHERE ${column} IS NOT NULL` : '';
    return `SELECT ${[...columnsOf(kept), ...made, 'o']} FROM ${relation} ${where}`;
  });
  const result = [...kept, key, value];
  return {
    method: 'fold',
    args: [namesOf(folded), { key: keyName, value: valueName, categories, dropMissing }],
    fields: result,
    most: most * folded.length,
    sql: `SELECT ${numbered(columnsOf(result), 'o, part')} FROM (${parts.join(' UNION ALL ')})`,
  };
}
