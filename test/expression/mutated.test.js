import { expect } from 'chai';
import { DataModelError } from 'measurand';
import { sample } from '../support/evaluate.js';
import { Random } from '../support/random.js';

const CONDITIONS = [
  "n + 1 > 2 * no_n AND s IN ('a', 'b') OR NOT yes",
  `CASE WHEN "n" BETWEEN 1 AND 9 THEN upper(s) ELSE no_s || 'x' END LIKE 'A%'`,
  "date_diff('day', date_trunc('month', t), date_add('year', n, t)) >= CAST('3' AS INTEGER)",
  "length(lpad(substr(s, 1, n), 8, '-')) IS NOT DISTINCT FROM round(coalesce(no_n, 1.5e1), 1)",
  "strftime(make_date(2024, n, 1), '%Y') <> split_part(s, 'b', 1)",
];
const AGGREGATES = [
  'sum(n * 2) FILTER (WHERE s IS NOT NULL) / count(*)',
  'quantile(n, 0.5) - weighted_avg(n, no_n) + count(DISTINCT s)',
  "coalesce(max(s), first(no_s), 'x')",
];
const STRAYS = [
  '(',
  ')',
  ',',
  "'",
  '"',
  '*',
  '-',
  '.',
  '\\',
  '\0',
  '\uD83D',
  '1e999',
  '-1',
  '1e15',
  'NULL',
  "''",
  'list(n)',
  '__proto__',
];

const tokensOf = (expression) => expression.match(/'[^']*'|[\w.]+|\s+|[^]/g);
const SPARES = [...CONDITIONS, ...AGGREGATES].flatMap(tokensOf).filter((token) => token.trim());

function mutate(random, expression) {
  const tokens = tokensOf(expression);
  for (let edits = random.pick([1, 1, 1, 2, 3]); edits > 0; edits--) {
    const inserted = random.chance(0.8) ? [random.pick(random.chance(0.5) ? STRAYS : SPARES)] : [];
    tokens.splice(random.integer(0, tokens.length - 1), random.pick([0, 1, 1, 1, 3]), ...inserted);
  }
  return tokens.join('');
}

describe('a mutated expression', () => {
  const uses = {
    select: [CONDITIONS, (model, expression) => model.select(expression)],
    aggregate: [AGGREGATES, (model, expression) => model.aggregate(['yes'], { v: expression })],
  };
  for (const [name, [originals, use]] of Object.entries(uses)) {
    it(`ends in a result or a DataModelError in ${name}`, () => {
      const [random, model] = [new Random(1), sample()];
      for (const original of originals) use(model, original).getData();
      const outcomes = { results: 0, errors: 0 };
      for (let run = 0; run < 4000; run++) {
        const expression = mutate(random, random.pick(originals));
        try {
          use(model, expression).getData();
          outcomes.results++;
        } catch (cause) {
          if (!(cause instanceof DataModelError))
            throw new Error(`${JSON.stringify(expression)}: ${cause}`, { cause });
          outcomes.errors++;
        }
      }
      expect(outcomes.results).to.be.above(50);
      expect(outcomes.errors).to.be.above(50);
    });
  }
});
