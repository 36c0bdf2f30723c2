import { inspect } from 'node:util';
import { sql } from 'measurand';

/** A table, or a step on another plan, that can be both run on models and asked of DuckDB. */
export class Plan {
  /**
   * @param {object} parts
   * @param {string} parts.relation Its name in the reference SQL. Column `o` numbers its rows from 1.
   * @param {import('./fields.js').Field[]} parts.fields
   * @param {number} parts.most A bound on its rows, which keeps chains of joins small.
   * @param {boolean} [parts.grouped] Some step so far has aggregated.
   * @param {string} [parts.table] The table it reads, when it is not a step.
   * @param {Plan} [parts.input]
   * @param {string} [parts.method]
   * @param {unknown[]} [parts.args] A plan among them stands for its model.
   * @param {number} [parts.part] Which result to go on with, when the call gives several.
   */
  constructor(parts) {
    Object.assign(this, parts);
  }

  /** Runs the calls on models, given by table name. */
  apply(models) {
    if (!this.input) return models[this.table];
    const args = this.args.map((arg) => (arg instanceof Plan ? arg.apply(models) : arg));
    const result = this.input.apply(models)[this.method](...args);
    return this.part === undefined ? result : result[this.part];
  }

  /** This plan and all it depends on, inputs first. */
  lineage() {
    const inputs = this.input ? [this.input, ...this.args.filter((arg) => arg instanceof Plan)] : [];
    return [...new Set([...inputs.flatMap((input) => input.lineage()), this])];
  }

  toString() {
    if (!this.input) return this.table;
    const part = this.part === undefined ? '' : `[${this.part}]`;
    return `${this.input}\n  .${this.method}(${this.args.map(source).join(', ')})${part}`;
  }
}

const sources = new WeakMap();

/** Records how a callback or a tagged template should be printed, and returns it. */
export function printedAs(text, value) {
  sources.set(value, text);
  return value;
}

/** The `sql` tag, called with parts that are only known at run time. */
export function bound(parts, ...values) {
  const text = parts.reduce((all, part, i) => `${all}\${${source(values[i - 1])}}${part}`);
  return printedAs(`sql\`${text}\``, sql(Object.assign([...parts], { raw: parts }), ...values));
}

/** A value as JavaScript that can be pasted into a test. */
export function source(value) {
  if (sources.has(value)) return sources.get(value);
  if (value instanceof Plan) return String(value).replaceAll('\n  ', '');
  if (value instanceof Date) return `new Date('${value.toISOString()}')`;
  if (value instanceof RegExp || typeof value === 'function') return String(value);
  if (Array.isArray(value)) return `[${value.map(source).join(', ')}]`;
  if (typeof value !== 'object' || value === null) return inspect(value, { breakLength: Infinity });
  const key = (name) => (/^[a-z$]+$/i.test(name) ? name : `[${inspect(name)}]`);
  return `{ ${Object.entries(value)
    .map(([name, item]) => `${key(name)}: ${source(item)}`)
    .join(', ')} }`;
}
