import type { Operator } from '../engine/operator.js';
import { assign } from './assign.js';
import { complete } from './complete.js';
import { fold } from './fold.js';
import { impute } from './impute.js';
import { pivot } from './pivot.js';
import { sample } from './sample.js';
import { unnest } from './unnest.js';

/** The reshaping steps that a stored query can name. */
export const RESHAPING_OPERATORS: readonly Operator[] = [
  assign,
  complete,
  fold,
  impute,
  pivot,
  sample,
  unnest,
];
