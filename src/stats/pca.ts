import { Matrix, SingularValueDecomposition } from 'ml-matrix';
import { checkCount, checkFlag, checkOptions, checkText } from '../arguments.js';
import { fail } from '../errors.js';
import type { DataModel } from '../model/data-model.js';
import { comoment, mean } from './moments.js';
import {
  attach,
  checkVarying,
  observe,
  perGroup,
  type ByOptions,
  type Counted,
  type Observations,
  type PerGroup,
} from './observations.js';
import { labelledTable } from './results.js';
import { varimax } from './varimax.js';

export interface PCAOptions extends ByOptions {
  /** How many components to keep. Defaults to one for each field. */
  readonly components?: number;
  /** `false` analyses the covariances rather than the correlations. */
  readonly scale?: boolean;
  /** Variances divide by n - 1 rather than n. */
  readonly sample?: boolean;
  /** Adds each row's score on the kept components to `model`. */
  readonly scores?: boolean;
  /** Starts the names of the components. Defaults to `PC`. */
  readonly prefix?: string;
}

export interface PCA extends Counted {
  /** `component`, `eigenvalue`, `proportion` and `cumulative`, for every component, kept or not. */
  eigenvalues: DataModel;
  /** `field`, and for each kept component its eigenvector times the root of its eigenvalue. */
  loadings: DataModel;
  /** The loadings after varimax rotation, in order of the variance they explain. */
  rotatedLoadings: DataModel;
  /** `field` and `communality`: the variance of the field that the kept components explain. */
  communalities: DataModel;
  /** The rows that were given, or those of the group, with the scores if asked for. */
  model: DataModel;
}

/** Principal components, by SVD of the centred rows. Costs rows times the square of the fields. */
export function pca<const Options extends PCAOptions = Record<never, never>>(
  model: DataModel,
  fields: readonly string[],
  options?: Options,
): PerGroup<PCA, Options> {
  const given = checkOptions<PCAOptions>(
    options,
    ['by', 'components', 'scale', 'sample', 'scores', 'prefix'],
    'pca',
  );
  const groups = observe(model, fields, given.by, 'pca');
  const most = model.node.schema.positions(fields).length;
  const settings = {
    components: checkCount(given.components ?? most, 'components', 1),
    scale: checkFlag(given.scale, 'scale', true),
    sample: checkFlag(given.sample, 'sample'),
    scores: checkFlag(given.scores, 'scores'),
    prefix: checkText(given.prefix ?? 'PC', 'prefix'),
  };
  if (settings.components > most) {
    fail('INVALID_ARGUMENT', `pca has at most ${most} components, one for each field. Ask for fewer.`);
  }
  return perGroup(groups, given.by, (observations) => analyse(observations, settings));
}

function analyse(observations: Observations, settings: Required<Omit<PCAOptions, 'by'>>): PCA {
  const { names, columns, n, omitted, where } = observations;
  if (n < 2)
    fail('INVALID_VALUE', `pca needs at least 2 complete rows${where}, and has ${n}. Give it more rows.`);
  if (settings.scale || !columns.some((values) => comoment(values) > 0)) checkVarying(names, columns, where);
  const divisor = n - +settings.sample;
  // The decomposition wants no fewer rows than columns, and rows of zeros change nothing.
  const data = new Matrix(Math.max(n, names.length), names.length);
  columns.forEach((values, j) => {
    const centre = mean(values);
    const spread = settings.scale ? Math.sqrt(comoment(values) / divisor) : 1;
    values.forEach((value, row) => data.set(row, j, (value - centre) / spread));
  });
  const svd = new SingularValueDecomposition(data, { computeLeftSingularVectors: false });
  const eigenvalues = names.map((_, j) => svd.diagonal[j] ** 2 / divisor);
  const vectors = svd.rightSingularVectors
    .transpose()
    .to2DArray()
    .slice(0, settings.components)
    .map(oriented);
  const loadings = vectors.map((vector, j) => vector.map((weight) => weight * Math.sqrt(eigenvalues[j])));
  const rotated = varimax(loadings)
    .map(oriented)
    .sort((a, b) => sumOfSquares(b) - sumOfSquares(a));

  const labels = names.map((_, j) => `${settings.prefix}${j + 1}`);
  const labelled = (components: readonly number[][]) =>
    components.map((values, j) => [labels[j], values] as const);
  const total = eigenvalues.reduce((sum, value) => sum + value);
  let running = 0;
  const scores = settings.scores
    ? vectors.map((vector) => data.mmul(Matrix.columnVector(vector)).getColumn(0))
    : [];
  return {
    eigenvalues: labelledTable('component', labels, [
      ['eigenvalue', eigenvalues],
      ['proportion', eigenvalues.map((value) => value / total)],
      ['cumulative', eigenvalues.map((value) => (running += value) / total)],
    ]),
    loadings: labelledTable('field', names, labelled(loadings)),
    rotatedLoadings: labelledTable('field', names, labelled(rotated)),
    communalities: labelledTable('field', names, [
      ['communality', names.map((_, field) => sumOfSquares(loadings.map((each) => each[field])))],
    ]),
    model: attach(observations, labelled(scores)),
    n,
    omitted,
  };
}

function sumOfSquares(values: readonly number[]): number {
  return values.reduce((sum, value) => sum + value * value, 0);
}

/** A component's sign is arbitrary, so its largest entry is made positive: the first, if rounding is all that parts them. */
function oriented(vector: number[]): number[] {
  const largest = Math.max(...vector.map(Math.abs));
  const leader = vector.find((value) => Math.abs(value) >= largest * (1 - 1e-9))!;
  return leader < 0 ? vector.map((value) => 0 - value) : vector;
}
