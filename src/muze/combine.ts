import { fail, show } from '../errors.js';
import { checkLimit, DEFAULT_LIMITS } from '../limits.js';
import { Frame } from './frame.js';
import { InvalidAwareTypes } from './invalid.js';
import type { FieldData } from './schema.js';

export type JoinType = 'inner' | 'left' | 'full';

/** For each left row, the positions of its partners on the right. */
type Partners = readonly (readonly number[])[];

/** The left rows and then the right ones, in the named fields. */
function stack(left: Frame, right: Frame, names: readonly string[]): Frame {
  return Frame.of(
    names.map((name) => ({
      schema: left.get(name).schema,
      cells: left.cells(left.get(name)).concat(right.cells(right.get(name))),
    })),
  );
}

/** The distinct rows of either side, or of the left alone. `null` when the two have different fields. */
export function setOperation(left: Frame, right: Frame, kind: 'union' | 'difference'): Frame | null {
  const { names } = left;
  if (names.length !== right.visible.length || !names.every((name) => right.find(name))) return null;
  const both = stack(left, right, names);
  const kept = both
    .group(both.visible)
    .groups.filter((group) => kind === 'union' || group.at(-1)! < left.rowCount);
  return Frame.of(
    pick(
      both.fields(),
      kept.map(([first]) => first),
    ),
  );
}

/** Joins on the names that both sides have; with none, every pair matches. */
export function naturalJoin(left: Frame, right: Frame): Frame {
  const shared = left.names.filter((name) => right.find(name));
  const partners = new Array<number[]>(left.rowCount).fill(right.positions());
  if (shared.length > 0) {
    const both = stack(left, right, shared);
    for (const group of both.group(both.visible).groups) {
      const matches = group.filter((at) => at >= left.rowCount).map((at) => at - left.rowCount);
      for (const at of group) if (at < left.rowCount) partners[at] = matches;
    }
  }
  const added = right.fields().filter(({ schema }) => !shared.includes(schema.name));
  return pair(left.fields(), added, partners, right.rowCount, 'inner');
}

/** Tests every pair. A name that both sides have is prefixed, on each side, with that side's name. */
export function thetaJoin(
  [left, right]: readonly [Frame, Frame],
  [leftName, rightName]: readonly [string, string],
  type: JoinType,
  test: ((left: number, right: number) => unknown) | undefined,
): Frame {
  const prefixed = (frame: Frame, other: Frame, prefix: string): FieldData[] =>
    frame.fields().map(({ schema, cells }) => {
      if (!other.find(schema.name)) return { schema, cells };
      if (leftName === rightName) {
        fail(
          'DUPLICATE_FIELD',
          `Both models have ${show(schema.name)} and are named ${show(prefix)}. Load one with another name.`,
        );
      }
      return { schema: { ...schema, name: `${prefix}.${schema.name}` }, cells };
    });
  const [leftFields, rightFields] = [prefixed(left, right, leftName), prefixed(right, left, rightName)];
  const positions = right.positions();
  const partners = left
    .positions()
    .map((at) => (test ? positions.filter((other) => test(at, other)) : positions));
  return pair(leftFields, rightFields, partners, right.rowCount, type);
}

function pair(
  left: FieldData[],
  right: FieldData[],
  partners: Partners,
  rightCount: number,
  type: JoinType,
): Frame {
  checkLimit(
    DEFAULT_LIMITS,
    'rows',
    partners.reduce((sum, { length }) => sum + length, 0),
    'The join',
  );
  const padded = type === 'inner' ? partners : partners.map((matches) => (matches.length ? matches : [-1]));
  const [lefts, rights] = [padded.flatMap((matches, at) => matches.map(() => at)), padded.flat()];
  if (type === 'full') {
    const matched = new Set(rights);
    for (let at = 0; at < rightCount; at++) {
      if (matched.has(at)) continue;
      lefts.push(-1);
      rights.push(at);
    }
  }
  return Frame.of([...pick(left, lefts), ...pick(right, rights)]);
}

function pick(fields: readonly FieldData[], positions: readonly number[]): FieldData[] {
  return fields.map(({ schema, cells }) => ({
    schema,
    cells: positions.map((at) => cells[at] ?? InvalidAwareTypes.NULL),
  }));
}
