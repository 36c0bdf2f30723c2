import { columnsOf, numbered } from '../fields.js';
import { namesake, randomTwin, stacked, stackSql } from '../stacking.js';

/** `having` says, from the sides on which a row occurs, whether it is kept. */
const setOperation = (method, having) => (context, left) => {
  if (left.fields.some((field) => !field.exact)) return undefined;
  const right = randomTwin(context, left);
  const fields = left.fields.map((field) => stacked(field, namesake(right, field)));
  const columns = columnsOf(fields);
  return {
    method,
    args: [right],
    fields,
    most: left.most + right.most,
    sql: `SELECT ${numbered(columns, 'place')} FROM (SELECT ${columns}, min(side * 1e9 + o) AS place
      FROM ${stackSql(fields, left, right)} GROUP BY ${columns} HAVING ${having})`,
  };
};

export const union = setOperation('union', 'true');
export const difference = setOperation('difference', 'max(side) = 0');
export const intersect = setOperation('intersect', 'min(side) < max(side)');
