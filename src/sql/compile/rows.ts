import type { Sql, Subquery } from '../dialect.js';
import { typeOf, type Context, type Question } from './context.js';
import { selectFrom, type Select } from './select.js';

/** A node as a query. Besides its fields, it carries the columns that later steps may need. */
export interface Rows {
  readonly sql: Sql;
  /** One for each field. */
  readonly cells: readonly Cell[];
  /** A subquery has no order of its own, so the keys are kept until the end. Empty when the rows are in no order. */
  readonly order: readonly SortKey[];
  /** Columns of a node further down, on their way up to a selection that asked for them. */
  readonly traced?: readonly Sql[];
  /** Columns that tell the rows apart under any selection. Carried only up to a selection that needs them. */
  readonly identity?: readonly Sql[];
  /** The positions of some fields in which no two rows agree, when that is known. */
  readonly unique?: readonly number[];
}

export interface SortKey {
  readonly name: Sql;
  readonly descending?: boolean;
  readonly missingFirst?: boolean;
}

export interface Cell {
  readonly name: Sql;
  /** A number that stands for a bin's label: cheaper to group by, and in the right order. */
  readonly bin?: { readonly code: Sql; readonly label: (select: Select, code: Sql) => Sql };
  readonly beneath?: Beneath;
  /** Set on lists of times, which leave the database as numbers. */
  readonly listsTimes?: boolean;
}

/** The rows that an aggregate or a formula was computed from. */
export interface Beneath {
  /** Several after `concat`, where each row belongs to one of them. */
  readonly parts: readonly Part[];
  /** Each gives a row if a join had repeated a cell by the time of a `concat`, which loses the rows beneath. */
  readonly doubts: readonly Question[];
}

export interface Part {
  /** Missing on the rows that have nothing beneath them here, such as those an outer join padded. */
  readonly marker?: Sql;
  /** The keys of the row's group; or, with no `groups`, the inputs of a formula on this row alone. */
  readonly columns: readonly Sql[];
  readonly groups?: Groups;
  readonly mayRepeat?: boolean;
}

/** Rows beneath groups, in a query of their own. */
export interface Groups {
  readonly sql: Sql;
  readonly keys: readonly Sql[];
  readonly inputs: readonly Sql[];
  readonly position?: Sql;
}

export const namesOf = ({ cells }: Pick<Rows, 'cells'>): Sql[] => cells.map((cell) => cell.name);

/** What is beneath a formula that is computed on each row from some of its columns. */
export const onEachRow = (columns: readonly Sql[]): Beneath => ({ parts: [{ columns }], doubts: [] });

/** Changes each part of what is beneath some cells. */
export function mapParts(cells: readonly Cell[], change: (part: Part) => Part): Cell[] {
  return cells.map((cell) =>
    cell.beneath ? { ...cell, beneath: { ...cell.beneath, parts: cell.beneath.parts.map(change) } } : cell,
  );
}

function mapNames(rows: Rows, map: (name: Sql) => Sql): Rows {
  const cells = rows.cells.map((cell) => ({
    ...cell,
    name: map(cell.name),
    bin: cell.bin && { ...cell.bin, code: map(cell.bin.code) },
  }));
  return {
    ...rows,
    cells: mapParts(cells, (part) => ({
      ...part,
      marker: part.marker && map(part.marker),
      columns: part.columns.map(map),
    })),
    order: rows.order.map((key) => ({ ...key, name: map(key.name) })),
    traced: rows.traced?.map(map),
    identity: rows.identity?.map(map),
  };
}

/** Every column that is carried, fields first. */
export function carried(rows: Rows): Sql[] {
  const names = new Set<Sql>();
  mapNames(rows, (name) => (names.add(name), name));
  return [...names];
}

/** One input of a join or a stack. Its columns have new names, since both inputs may be the same query. */
export interface Side extends Rows, Subquery {
  /** Is 1 on each of its rows. */
  readonly marker: Sql;
}

export function sideOf(context: Context, rows: Rows): Side {
  const names = new Map(carried(rows).map((name) => [name, context.fresh(typeOf(name))]));
  const marker = context.fresh('number');
  const renamed = mapNames(rows, (name) => names.get(name)!);
  const list = [...names].map(([from, to]) => `${from} AS ${to}`);
  return {
    ...renamed,
    sql: selectFrom([...list, `${context.dialect.literal(1, 'number')} AS ${marker}`], rows.sql),
    cells: mapParts(renamed.cells, (part) => ({ ...part, marker: part.marker ?? marker })),
    columns: [...names.values(), marker],
    marker,
  };
}

/** The identity of rows made from those of some sides, if they carry theirs. A marker tells a side from its padding. */
export function identityFrom(sides: readonly Side[]): Sql[] | undefined {
  return sides[0].identity && sides.flatMap(({ marker, identity }) => [marker, ...identity!]);
}

/** Some columns of a query under new names. */
export function subquery(context: Context, query: Sql, names: readonly Sql[]): Subquery {
  const columns = names.map((name) => context.fresh(typeOf(name)));
  return {
    sql: selectFrom(
      names.map((name, i) => `${name} AS ${columns[i]}`),
      query,
    ),
    columns,
  };
}

/** Queries end to end. Each says which of its own columns goes in a column of the result; the rest are missing. */
export function unionAll(
  context: Context,
  columns: readonly Sql[],
  parts: readonly { readonly sql: Sql; readonly gives: ReadonlyMap<Sql, Sql> }[],
): Sql {
  const selects = parts.map(({ sql, gives }) =>
    selectFrom(
      columns.map((name) => {
        const value = gives.get(name) ?? context.dialect.literal(null, typeOf(name));
        return value === name ? name : `${value} AS ${name}`;
      }),
      sql,
    ),
  );
  return selects.reduce((all, next) => `${all}\nUNION ALL\n${next}`);
}

export const asTheyAre = (names: readonly Sql[]): Map<Sql, Sql> => new Map(names.map((name) => [name, name]));
