import { fail } from '../errors.js';
import { allOf, columnTerm, condition, type Keys } from '../expression/term.js';
import { inputsFirst, type Node } from '../operators/engine/node.js';
import { planKeys } from '../operators/join/keys.js';
import { lower, siteOf, type Masks } from './lower.js';
import { isSameReplay, replay, type Replay } from './replay.js';
import type { Member } from './vertex.js';

interface End {
  readonly member: Member;
  readonly keys: readonly number[];
  /** The last few semi-joins sent from the other end, so that an unchanged one is the same selection. */
  received: { readonly from: Replay; readonly masks: Masks }[];
}

/** Two related tables. The rows selected in either select the rows of the other that share a key with them. */
export interface Link {
  readonly ends: readonly [End, End];
}

/** The keys of a semi-join. A database reads them from `node` with a subquery. */
export interface LinkedKeys extends Keys {
  readonly node: Node;
  readonly positions: readonly number[];
}

const REMEMBERED = 8;

export function makeLink(left: Member, right: Member, on: unknown): Link {
  if (on === undefined)
    fail('INVALID_ARGUMENT', "link needs the keys that relate the two models, as in { on: 'id' }.");
  const keys = planKeys(on, left.node.schema, right.node.schema);
  if (keys.length === 0) fail('INVALID_ARGUMENT', 'link needs at least one key in `on`.');
  return {
    ends: [
      { member: left, keys: keys.map((key) => key.left), received: [] },
      { member: right, keys: keys.map((key) => key.right), received: [] },
    ],
  };
}

/** Replays a node under some selections, and under what those select across links. None crosses a link twice. */
export function replayLinked(top: Node, selections: readonly Masks[], links: readonly Link[]): Replay {
  if (links.length === 0 || selections.length === 0) return replay(top, selections);
  const sites = new Set(inputsFirst(top).map(siteOf));
  const carried = links.flatMap((link) =>
    link.ends.flatMap((end, side) => {
      if (!inputsFirst(end.member.node).some((node) => sites.has(siteOf(node)))) return [];
      const sender = link.ends[1 - side];
      const from = replayLinked(
        sender.member.node,
        selections,
        links.filter((other) => other !== link),
      );
      return from.isSelected ? semiJoin(end, from, sender.keys) : [];
    }),
  );
  return replay(top, [...selections, ...carried]);
}

function semiJoin(end: End, from: Replay, positions: readonly number[]): Masks {
  const known = end.received.find((entry) => isSameReplay(entry.from, from));
  const entry = known ?? { from, masks: keysMask(end, from.node, positions) };
  end.received = [entry, ...end.received.filter((other) => other !== entry)].slice(0, REMEMBERED);
  return entry.masks;
}

function keysMask({ member: { node }, keys: own }: End, sender: Node, positions: readonly number[]): Masks {
  const args = own.map((position) => columnTerm(node.schema.fields[position], position));
  const keys: LinkedKeys = { node: sender, positions, columns: () => sender.table.columns(positions) };
  const present = args.map((arg) => condition('not', [condition('is null', [arg])]));
  const term = allOf([...present, { kind: 'among', type: 'boolean', args, keys }]);
  const masks = lower(node, term);
  return 'stuck' in masks ? new Map([[node, () => term]]) : masks;
}
