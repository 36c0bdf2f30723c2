import { load } from '../../dist/load.js';
import { SCHEMA } from '../table/queries.js';

export function open({ facts }) {
  return { load: { run: () => load(facts, SCHEMA), read: (dm) => dm.toColumns() } };
}
