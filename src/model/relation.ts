import {
  checkChoice,
  checkFunction,
  checkObject,
  checkOptions,
  isArray,
  isPlainObject,
} from '../arguments.js';
import type { ExpressionText } from '../expression/template.js';
import { aggregate } from '../operators/aggregate.js';
import { calculateVariable } from '../operators/calculate.js';
import { concat } from '../operators/concat.js';
import { distinct } from '../operators/distinct.js';
import { publicFields } from '../operators/engine/model-field.js';
import type { Operator, Request } from '../operators/engine/operator.js';
import { groupBy } from '../operators/group-by.js';
import { join, sharedNames } from '../operators/join/join.js';
import { limit } from '../operators/limit.js';
import { project } from '../operators/project.js';
import { runQuery, saveQuery, type Query } from '../operators/query.js';
import { rename } from '../operators/rename.js';
import { select } from '../operators/select.js';
import { difference, intersect, union } from '../operators/set-operations.js';
import { sort } from '../operators/sort.js';
import type { FieldDefinition, FieldSchema } from '../schema/field.js';
import type {
  Aggregation,
  CalculateOptions,
  ConcatOptions,
  Condition,
  DeriveOptions,
  FilterOptions,
  JoinOptions,
  NamedReducers,
  SortKey,
  SortOptions,
} from './options.js';
import { TreeMember } from './tree-member.js';

type Resolver = (...values: never[]) => unknown;

/**
 * A table with a schema, and every operator that SQL can express. An operator checks its arguments at once and
 * returns a new model; the rows are worked out when they are first read.
 */
export abstract class Relation extends TreeMember {
  /** The fields, with their defaults filled in. The array is the caller's to change. */
  getSchema(): FieldSchema[] {
    return publicFields(this.node.schema).map((field) => ({ ...field }));
  }

  /** The `name` that the model, or the root it comes from, was loaded with. */
  getName(): string | undefined {
    return this.node.settings.name;
  }

  /** Keeps the rows that meet a condition. Shares this model's columns. */
  select(condition: Condition, options: FilterOptions<'all'> & { readonly mode: 'all' }): [this, this];
  select(condition: Condition, options?: FilterOptions<'normal' | 'inverse'>): this;
  select(condition: Condition, options?: FilterOptions): this | [this, this];
  select(condition: Condition, options?: FilterOptions): this | [this, this] {
    return this.#inMode(select, { condition }, options);
  }

  /** The same as `select`. */
  filter(condition: Condition, options: FilterOptions<'all'> & { readonly mode: 'all' }): [this, this];
  filter(condition: Condition, options?: FilterOptions<'normal' | 'inverse'>): this;
  filter(condition: Condition, options?: FilterOptions): this | [this, this];
  filter(condition: Condition, options?: FilterOptions): this | [this, this] {
    return this.select(condition, options);
  }

  /** Keeps the fields that are named or matched, in the order asked. Shares this model's columns. */
  project(
    fields: readonly (string | RegExp)[],
    options: FilterOptions<'all'> & { readonly mode: 'all' },
  ): [this, this];
  project(fields: readonly (string | RegExp)[], options?: FilterOptions<'normal' | 'inverse'>): this;
  project(fields: readonly (string | RegExp)[], options?: FilterOptions): this | [this, this];
  project(fields: readonly (string | RegExp)[], options?: FilterOptions): this | [this, this] {
    return this.#inMode(project, { fields }, options);
  }

  /** Renames fields, given as `{ old: 'new' }`. */
  rename(names: Readonly<Record<string, string>>, options?: DeriveOptions): this {
    return this.step(rename, { names }, options);
  }

  /** Adds a field computed from the others in its row. A field with a `formula` needs nothing more. */
  calculateVariable(field: FieldDefinition, options?: CalculateOptions): this;
  calculateVariable(
    field: FieldDefinition | string,
    expression: ExpressionText,
    options?: CalculateOptions,
  ): this;
  calculateVariable(
    field: FieldDefinition,
    resolver: readonly [...string[], Resolver],
    options?: CalculateOptions,
  ): this;
  calculateVariable(
    field: FieldDefinition,
    inputs: readonly string[],
    resolver: Resolver,
    options?: CalculateOptions,
  ): this;
  calculateVariable(field: unknown, ...rest: unknown[]): this {
    const expression = isPlainObject(rest[0]) ? undefined : rest.shift();
    const resolver =
      isArray(expression) && typeof expression.at(-1) !== 'function' ? rest.shift() : undefined;
    return this.step(calculateVariable, { field, expression, resolver }, rest[0] as CalculateOptions, [
      'replaceVar',
      'callOnMissing',
    ]);
  }

  /**
   * One row for each combination of the keys, with every measure aggregated by its own rule. On a grouped model that
   * rule is applied to the source rows beneath; a reducer named here is applied to the visible values.
   */
  groupBy(fields: readonly string[], reducers?: NamedReducers, options?: DeriveOptions): this {
    return this.step(groupBy, { fields, reducers }, options);
  }

  /** One row for each combination of the keys, with only the results that are named. */
  aggregate(
    fields: readonly string[],
    results: Readonly<Record<string, Aggregation>>,
    options?: DeriveOptions,
  ): this {
    return this.step(aggregate, { fields, results }, options);
  }

  /** Pairs rows with those of another model: hashed on the keys in `on`, else by testing every pair. */
  join(other: Relation, options: JoinOptions): this {
    return this.step(join, {}, options, join.stores, other);
  }

  /** A join on every field that the two models both have. */
  naturalJoin(other: Relation, options?: Omit<JoinOptions, 'on' | 'where' | 'suffix'>): this {
    const on = sharedNames(this.node.schema, this.peer(other, 'naturalJoin').node.schema);
    return this.step(join, { on }, options, ['type', 'validate', 'nullsMatch'], other);
  }

  /** The distinct rows that are in either model. */
  union(other: Relation, options?: DeriveOptions): this {
    return this.step(union, {}, options, [], other);
  }

  /** The distinct rows that are in this model and not in the other. */
  difference(other: Relation, options?: DeriveOptions): this {
    return this.step(difference, {}, options, [], other);
  }

  /** The distinct rows that are in both models. */
  intersect(other: Relation, options?: DeriveOptions): this {
    return this.step(intersect, {}, options, [], other);
  }

  /** This model's rows and then the other's, duplicates and all. Copies the columns. */
  concat(other: Relation, options?: ConcatOptions): this {
    return this.step(concat, {}, options, ['fields'], other);
  }

  /** The first whole row of each combination of some fields, or of all of them. */
  distinct(fields?: readonly string[], options?: DeriveOptions): this {
    return this.step(distinct, { fields }, options);
  }

  /** Orders the rows; ties keep their order. Shares this model's columns. */
  sort(keys: readonly SortKey[], options?: SortOptions): this {
    return this.step(sort, { by: keys }, options, ['nulls', 'collation']);
  }

  /** Keeps `count` rows, after skipping `offset`. Straight after `sort`, it spares ordering the other rows. */
  limit(count: number, offset?: number, options?: DeriveOptions): this {
    return this.step(limit, { count, offset }, options);
  }

  /** Passes the model through functions, each taking the result of the one before. */
  pipe(): this;
  pipe<A>(a: (model: this) => A): A;
  pipe<A, B>(a: (model: this) => A, b: (value: A) => B): B;
  pipe<A, B, C>(a: (model: this) => A, b: (value: A) => B, c: (value: B) => C): C;
  pipe<A, B, C, D>(a: (model: this) => A, b: (value: A) => B, c: (value: B) => C, d: (value: C) => D): D;
  pipe(...functions: ((model: this) => this)[]): this;
  pipe(...functions: ((value: never) => unknown)[]): unknown {
    for (const each of functions) checkFunction(each, 'An argument of pipe');
    return functions.reduce<unknown>((value, next) => next(value as never), this);
  }

  /** The steps from the root to this model, as plain JSON. A step that took a callback is refused by name. */
  toQuery(): Query {
    return saveQuery(this.member.node);
  }

  /**
   * Takes the steps of a stored query from this model. It runs no code of the query's, and reaches no model but this
   * one and those in `sources`, so the query need not be trusted.
   */
  query(
    query: Query | string,
    options?: DeriveOptions & { readonly sources?: Readonly<Record<string, Relation>> },
  ): this {
    const { sources = {}, saveChild } = checkOptions(options, ['sources', 'saveChild'], 'query');
    for (const source of Object.values(checkObject(sources, 'sources'))) this.peer(source, 'query');
    const result = runQuery<Relation>(
      query,
      this,
      sources,
      this.node.settings.limits,
      (operator, request, [first, other]) => first.derive(operator, request, false, other),
    );
    return (
      saveChild === undefined || result === this
        ? result
        : result.adopt(result.node, saveChild, result.getParents())
    ) as this;
  }

  /** @internal Takes a step whose request is some arguments, and those of the options that are `known`. */
  protected step(
    operator: Operator,
    args: Request,
    options: DeriveOptions | undefined,
    known: readonly string[] = [],
    other?: unknown,
  ): this {
    const { saveChild, ...rest } = checkOptions(options, [...known, 'saveChild'], operator.op);
    return this.derive(operator, { ...rest, ...args }, saveChild, other);
  }

  #inMode(operator: Operator, request: Request, options?: FilterOptions): this | [this, this] {
    const { mode = 'normal', saveChild } = checkOptions(options, ['mode', 'saveChild'], operator.op);
    const side = (inverse: boolean): this => this.derive(operator, { ...request, inverse }, saveChild);
    return checkChoice(mode, ['normal', 'inverse', 'all'], 'The mode') === 'all'
      ? [side(false), side(true)]
      : side(mode === 'inverse');
  }
}
