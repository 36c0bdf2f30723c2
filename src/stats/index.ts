export { correlation, type Correlation, type CorrelationOptions } from './correlation.js';
export {
  correlationMatrix,
  covarianceMatrix,
  type CovarianceOptions,
  type MatrixOptions,
} from './covariance.js';
export type { ByOptions, Counted, PerGroup } from './observations.js';
export { pca, type PCA, type PCAOptions } from './pca.js';
export { regress, type Regression, type RegressionOptions } from './regress.js';
export { standardize, type StandardizeOptions } from './standardize.js';
export { toMatrix, type NumberMatrix } from './to-matrix.js';
