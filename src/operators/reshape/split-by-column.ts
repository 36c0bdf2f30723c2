import { checkArray } from '../../arguments.js';
import { Node } from '../engine/node.js';
import { project } from '../project.js';

/** One `project` for each list in `unique`, with the `common` fields first. */
export function splitByColumn(input: Node, unique: unknown, common: unknown): Node[] {
  const shared = checkArray(common, 'The common fields of splitByColumn');
  return Array.from(checkArray(unique, 'The first argument of splitByColumn'), (own) =>
    Node.derive(project, { fields: [...shared, ...checkArray(own, 'Each list of splitByColumn')] }, [input]),
  );
}
