import { checkArray, checkFunction, isArray } from '../arguments.js';
import type { Frame, Slot } from './frame.js';
import type { Cell } from './schema.js';

/** One group of rows: its value of the sorted field as `label`, and the cells of each field that was asked for. */
export type SortGroup = { label: Cell } & Record<string, Cell[]>;

// Written as methods, so that a comparator may narrow its parameters to what the field holds.
interface Comparators {
  cells(a: string | number, b: string | number): number;
  groups(a: SortGroup, b: SortGroup): number;
}

export type SortKey = readonly [
  field: string,
  how?: string | Comparators['cells'] | readonly [...fields: string[], compare: Comparators['groups']],
];

const byEdge = (a: string, b: string): number => parseFloat(a) - parseFloat(b);

/** A key on a field that the model lacks is passed over. */
export function sortFrame(frame: Frame, keys: readonly SortKey[]): Frame {
  // Every pass is stable, so the key that is sorted last counts most.
  const sorted = (checkArray(keys, 'The sort keys') as SortKey[]).reduceRight((current, [name, how]) => {
    const slot = current.find(name);
    if (!slot) return current;
    if (isArray(how)) return sortGroups(current, slot, how);
    const sign = String(how).toLowerCase() === 'desc' ? -1 : 1;
    const order =
      typeof how === 'function'
        ? (a: never, b: never) => Number(how(a, b))
        : slot.schema.subtype === 'binned'
          ? (a: string, b: string) => sign * byEdge(a, b)
          : sign < 0
            ? 'desc'
            : 'asc';
    return current.over(current.core.sort([[slot.key, order as 'asc']]));
  }, frame);
  return sorted.renumber();
}

function sortGroups(frame: Frame, slot: Slot, how: readonly unknown[]): Frame {
  const compare = checkFunction(how.at(-1), 'The last item of a group sort') as Comparators['groups'];
  const fields = frame.fields(how.slice(0, -1).map((name) => frame.get(name as string)));
  const labels = frame.cells(slot);
  const groups = frame.group([slot]).groups.map((positions) => {
    const columns = fields.map(({ schema, cells }) => [schema.name, positions.map((at) => cells[at])]);
    return { positions, whole: { label: labels[positions[0]], ...Object.fromEntries(columns) } as SortGroup };
  });
  return frame.take(groups.sort((a, b) => compare(a.whole, b.whole)).flatMap(({ positions }) => positions));
}
