import { isArray } from '../arguments.js';
import { fail } from '../errors.js';

/** Expression text with values bound into it. Made by the `sql` tag. */
export class SqlTemplate {
  /** @internal */
  readonly texts: readonly string[];
  /** @internal */
  readonly values: readonly unknown[];
  // Keeps the type nominal, so that no plain object passes for a template.
  declare private readonly brand: never;

  /** @internal */
  constructor(texts: readonly string[], values: readonly unknown[]) {
    this.texts = texts;
    this.values = values;
  }
}

/** An expression, as text or from the `sql` tag. */
export type ExpressionText = string | SqlTemplate;

export function isExpressionText(value: unknown): value is ExpressionText {
  return typeof value === 'string' || value instanceof SqlTemplate;
}

/**
 * Writes an expression around values: `` sql`Name = ${typed}` ``. A value is only ever data, whatever it holds.
 * An array is a list for `IN`, and another `sql` template stands as if in parentheses.
 */
export function sql(texts: TemplateStringsArray, ...values: unknown[]): SqlTemplate {
  if (!isArray(texts) || !isArray(texts.raw) || texts.length !== values.length + 1) {
    fail('INVALID_ARGUMENT', 'sql is a template tag. Write sql`Name = ${value}`, with no parentheses.');
  }
  return new SqlTemplate(
    texts.map((text: string | undefined, i) => text ?? texts.raw[i]),
    values.map((value) => (isArray(value) ? [...value] : value)),
  );
}
