import { isArray } from '../arguments.js';
import { checkLimit, type Limits } from '../limits.js';
import { apply, literal, named, type Expression } from './syntax.js';
import type { ExpressionText } from './template.js';
import { syntaxError, tokenize, type Token } from './tokens.js';

/** Words that are a field's name only when quoted. */
export const KEYWORDS = new Set(
  'and or not in between like ilike is null true false case when then else end distinct'.split(' '),
);

const COMPARISONS = ['=', '==', '<>', '!=', '<', '<=', '>', '>='];
const CONSTANTS = new Map<string, unknown>([
  ['null', null],
  ['true', true],
  ['false', false],
]);

export function parseExpression(text: ExpressionText, limits: Limits): Expression {
  return new Parser(text, limits).whole();
}

/** Recursive descent, one method for each level of precedence, loosest first. */
class Parser {
  readonly #source: string;
  readonly #tokens: readonly Token[];
  readonly #limits: Limits;
  #next = 0;
  #depth = 0;

  constructor(text: ExpressionText, limits: Limits) {
    ({ source: this.#source, tokens: this.#tokens } = tokenize(text, limits));
    this.#limits = limits;
  }

  whole(): Expression {
    const expression = this.#expression();
    if (this.#peek().kind !== 'end') this.#refuse('an operator. A name with spaces goes in "double quotes"');
    return expression;
  }

  #expression(): Expression {
    return this.#nested(() => this.#chain('or', () => this.#chain('and', () => this.#negation())));
  }

  #chain(keyword: string, part: () => Expression): Expression {
    const parts = [part()];
    while (this.#take(keyword)) parts.push(part());
    return parts.length > 1 ? apply(keyword, parts) : parts[0];
  }

  #negation(): Expression {
    return this.#take('not') ? apply('not', [this.#nested(() => this.#negation())]) : this.#test();
  }

  #test(): Expression {
    let subject = this.#comparison();
    while (this.#take('is')) {
      const negated = this.#take('not') !== undefined;
      const word = this.#expect('null', 'true', 'false', 'distinct');
      if (word === 'distinct') this.#expect('from');
      const other = word === 'distinct' ? this.#comparison() : literal(CONSTANTS.get(word));
      const test =
        word === 'null' ? apply('is null', [subject]) : apply('is not distinct from', [subject, other]);
      subject = negated === (word === 'distinct') ? test : apply('not', [test]);
    }
    return subject;
  }

  #comparison(): Expression {
    const left = this.#text();
    const operator = this.#take(...COMPARISONS);
    if (operator)
      return apply(operator === '==' ? '=' : operator === '!=' ? '<>' : operator, [left, this.#text()]);
    const words = ['in', 'between', 'like', 'ilike'];
    const negated = this.#take('not');
    const word = negated ? this.#expect(...words) : this.#take(...words);
    if (!word) return left;
    const args = word === 'in' ? [left, ...this.#members()] : [left, this.#text()];
    if (word === 'between' ? this.#expect('and') : word !== 'in' && this.#take('escape'))
      args.push(this.#text());
    return negated ? apply('not', [apply(word, args)]) : apply(word, args);
  }

  #members(): Expression[] {
    const members = this.#peek().kind === 'value' ? [this.#primary()] : (this.#expect('('), this.#list());
    return members.flatMap((member) =>
      member.kind === 'literal' && isArray(member.value) ? member.value.map(literal) : member,
    );
  }

  #text(): Expression {
    return this.#binary(['||'], () =>
      this.#binary(['+', '-'], () => this.#binary(['*', '/', '%'], () => this.#signed())),
    );
  }

  #binary(operators: readonly string[], operand: () => Expression): Expression {
    let left = operand();
    for (let operator; (operator = this.#take(...operators));) left = apply(operator, [left, operand()]);
    return left;
  }

  #signed(): Expression {
    const sign = this.#take('-', '+');
    if (!sign) {
      const base = this.#primary();
      return this.#take('^') ? apply('pow', [base, this.#nested(() => this.#signed())]) : base;
    }
    const operand = this.#nested(() => this.#signed());
    if (sign === '+') return operand;
    if (operand.kind !== 'literal' || typeof operand.value !== 'number') return apply('unary -', [operand]);
    return { ...literal(0 - operand.value), digits: operand.digits && `-${operand.digits}` };
  }

  #primary(): Expression {
    if (this.#take('(')) {
      const inner = this.#expression();
      this.#expect(')');
      return inner;
    }
    if (this.#take('case')) return this.#case();
    const { kind, text, value } = this.#peek();
    const word = text.toLowerCase();
    if (
      kind === 'symbol' ||
      kind === 'end' ||
      (kind === 'word' && KEYWORDS.has(word) && !CONSTANTS.has(word))
    ) {
      this.#refuse('a field, a value or a function');
    }
    this.#next++;
    if (kind === 'number') return { ...literal(Number(text)), digits: /^\d+$/.test(text) ? text : undefined };
    if (kind === 'name') return named(text);
    if (kind !== 'word') return literal(kind === 'text' ? text : value);
    if (CONSTANTS.has(word)) return literal(CONSTANTS.get(word));
    if ((word === 'timestamp' || word === 'date') && this.#peek().kind === 'text') {
      return { ...literal(this.#tokens[this.#next++].text), isTime: true };
    }
    return this.#take('(') ? this.#call(word) : named(text);
  }

  #call(name: string): Expression {
    if (name === 'cast' || name === 'try_cast' || name === 'extract') {
      const part = name === 'extract' ? this.#word() : this.#expression();
      this.#expect(name === 'extract' ? 'from' : 'as');
      const args = [part, name === 'extract' ? this.#expression() : this.#word()];
      this.#expect(')');
      return apply(name === 'extract' ? 'date_part' : name, args);
    }
    if (name === 'count' && this.#take('distinct')) name = 'count_distinct';
    const call = apply(name, name === 'count' && this.#take('*') ? (this.#expect(')'), []) : this.#list());
    if (!this.#take('filter')) return call;
    this.#expect('(');
    this.#expect('where');
    const filter = this.#expression();
    this.#expect(')');
    return { ...call, filter };
  }

  /** The arguments are condition, result, condition, result, …, and last the result when none holds. */
  #case(): Expression {
    const subject = this.#take('when') ? undefined : this.#expression();
    if (subject) this.#expect('when');
    const args: Expression[] = [];
    do {
      const condition = this.#expression();
      this.#expect('then');
      args.push(subject ? apply('=', [subject, condition]) : condition, this.#expression());
    } while (this.#take('when'));
    args.push(this.#take('else') ? this.#expression() : literal(null));
    this.#expect('end');
    return apply('case', args);
  }

  /** Expressions up to a closing parenthesis. */
  #list(): Expression[] {
    const items: Expression[] = [];
    if (this.#take(')')) return items;
    do items.push(this.#expression());
    while (this.#expect(',', ')') === ',');
    return items;
  }

  #word(): Expression {
    if (this.#peek().kind !== 'word') this.#refuse('the name of a type or a unit');
    return literal(this.#tokens[this.#next++].text);
  }

  #nested(parse: () => Expression): Expression {
    checkLimit(this.#limits, 'depth', ++this.#depth, 'The expression');
    const expression = parse();
    this.#depth--;
    return expression;
  }

  #peek(): Token {
    return this.#tokens[this.#next];
  }

  /** Consumes and returns the next token if it is one of these keywords or symbols. */
  #take(...texts: string[]): string | undefined {
    const { kind, text } = this.#peek();
    if (kind !== 'word' && kind !== 'symbol') return undefined;
    const folded = text.toLowerCase();
    if (!texts.includes(folded)) return undefined;
    this.#next++;
    return folded;
  }

  #expect(...texts: string[]): string {
    return this.#take(...texts) ?? this.#refuse(texts.map((text) => `"${text.toUpperCase()}"`).join(' or '));
  }

  #refuse(wanted: string): never {
    return syntaxError(this.#source, this.#peek().at, `expected ${wanted}`);
  }
}
