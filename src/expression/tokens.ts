import { fail, show } from '../errors.js';
import { checkLimit, type Limits } from '../limits.js';
import { SqlTemplate, type ExpressionText } from './template.js';

export interface Token {
  /** A `word` is a keyword, function or field; a `name` was quoted; a `value` was bound by the `sql` tag. */
  readonly kind: 'word' | 'name' | 'text' | 'number' | 'symbol' | 'value' | 'end';
  readonly text: string;
  readonly value?: unknown;
  /** Where it starts in `Tokens.source`. */
  readonly at: number;
}

export interface Tokens {
  /** The text for messages, with `?` for each bound value. */
  readonly source: string;
  readonly tokens: readonly Token[];
}

const WORD = '[\\p{L}_$][\\p{L}\\p{M}\\p{N}_$]*';
const BARE_WORD = new RegExp(`^${WORD}$`, 'u');
const TOKEN = new RegExp(
  `\\s+|(${WORD})|((?:\\d+\\.?\\d*|\\.\\d+)(?:[eE][-+]?\\d+)?)|(<=|>=|<>|!=|==|\\|\\||[-+*/%^=<>(),])`,
  'uy',
);

export function isWord(text: string): boolean {
  return BARE_WORD.test(text);
}

export function syntaxError(source: string, at: number, problem: string): never {
  const rest = source.slice(at);
  const place = rest.trim() === '' ? 'at its end' : `at character ${at + 1}, ${show(rest.slice(0, 20))}`;
  return fail('INVALID_EXPRESSION', `Cannot read the expression ${show(source)} ${place}: ${problem}.`);
}

export function tokenize(expression: ExpressionText, limits: Limits): Tokens {
  const tokens: Token[] = [];
  let source = '';
  const mark = (kind: Token['kind'], text: string, value?: unknown): void => {
    tokens.push({ kind, text, value, at: source.length });
    source += text;
  };
  const add = (part: ExpressionText, depth: number): void => {
    if (typeof part === 'string') return scan((source += part), source.length - part.length, tokens);
    checkLimit(limits, 'depth', depth, 'The expression');
    part.texts.forEach((text, i) => {
      add(text, depth);
      if (i === part.values.length) return;
      const value = part.values[i];
      if (!(value instanceof SqlTemplate)) return mark('value', '?', value);
      mark('symbol', '(');
      add(value, depth + 1);
      mark('symbol', ')');
    });
  };
  add(expression, 1);
  mark('end', '');
  return { source, tokens };
}

function scan(source: string, at: number, tokens: Token[]): void {
  while (at < source.length) {
    const quote = source[at];
    if (quote === "'" || quote === '"') {
      let end = source.indexOf(quote, at + 1);
      while (end >= 0 && source[end + 1] === quote) end = source.indexOf(quote, end + 2);
      if (end < 0)
        syntaxError(source, at, 'the quote is never closed. A value bound by sql`…` needs no quotes');
      const text = source.slice(at + 1, end).replaceAll(quote + quote, quote);
      tokens.push({ kind: quote === "'" ? 'text' : 'name', text, at });
      at = end + 1;
      continue;
    }
    TOKEN.lastIndex = at;
    const [text, word, number, symbol] =
      TOKEN.exec(source) ??
      syntaxError(
        source,
        at,
        'that is not an operator. Use AND, OR and NOT, and put an unusual name in "double quotes"',
      );
    if (word ?? number ?? symbol)
      tokens.push({ kind: word ? 'word' : number ? 'number' : 'symbol', text, at });
    at += text.length;
  }
}
