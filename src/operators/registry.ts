import { aggregate } from './aggregate.js';
import { bin } from './bin/bin.js';
import { calculateVariable } from './calculate.js';
import { concat } from './concat.js';
import { distinct } from './distinct.js';
import type { Operator } from './engine/operator.js';
import { groupBy } from './group-by.js';
import { join } from './join/join.js';
import { limit } from './limit.js';
import { project } from './project.js';
import { rename } from './rename.js';
import { assign } from './reshape/assign.js';
import { complete } from './reshape/complete.js';
import { fold } from './reshape/fold.js';
import { impute } from './reshape/impute.js';
import { pivot } from './reshape/pivot.js';
import { sample } from './reshape/sample.js';
import { unnest } from './reshape/unnest.js';
import { select } from './select.js';
import { difference, intersect, union } from './set-operations.js';
import { sort } from './sort.js';
import { windowOperator } from './window/window.js';

/** The operators that a stored query can name. */
export const STORED_OPERATORS: readonly Operator[] = [
  aggregate,
  bin,
  calculateVariable,
  concat,
  difference,
  distinct,
  groupBy,
  intersect,
  join,
  limit,
  project,
  rename,
  select,
  sort,
  union,
  windowOperator,
  assign,
  complete,
  fold,
  impute,
  pivot,
  sample,
  unnest,
];
