import { expect } from 'chai';
import { covarianceMatrix, pca } from 'measurand/stats';
import { expectClose, expectFailure } from '../support/assertions.js';
import { namesOf, valuesOf } from '../support/models.js';
import { FIELDS, grouped, numbers, purchases } from './purchases.js';

const EIGENVALUES = [3.63687608, 0.26756319, 0.08629955, 0.00926118];
const componentsOf = (model) => model.getData({ order: 'column' }).data.slice(1);

describe('pca', () => {
  it('gives the eigenvalues of the correlation matrix', () => {
    const { eigenvalues } = pca(purchases(), FIELDS);
    expectClose(valuesOf(eigenvalues, 'eigenvalue'), EIGENVALUES, 1e-8);
    expectClose(
      valuesOf(eigenvalues, 'proportion'),
      EIGENVALUES.map((value) => value / 4),
      1e-8,
    );
    expectClose(eigenvalues.getRow(1).cumulative, (3.63687608 + 0.26756319) / 4, 1e-8);
  });

  // The figures of the next two are from NumPy's eigh, and from a search over the angle of rotation.
  it('gives loadings, rotated loadings and communalities of the components kept', () => {
    const { loadings, rotatedLoadings, communalities } = pca(purchases(), FIELDS, { components: 2 });
    expect(namesOf(loadings)).to.deep.equal(['field', 'PC1', 'PC2']);
    expectClose(
      componentsOf(loadings),
      [
        [0.96765238, 0.97499886, 0.91133338, -0.95883974],
        [0.09053325, -0.20975598, 0.3911092, 0.24980581],
      ],
      1e-8,
    );
    expectClose(
      componentsOf(rotatedLoadings),
      [
        [-0.66979511, -0.87269549, -0.42979681, 0.88683926],
        [0.70421723, 0.4827245, 0.89373913, -0.44191936],
      ],
      1e-6,
    );
    expectClose(
      valuesOf(communalities, 'communality'),
      [0.94454739, 0.99462036, 0.98349493, 0.98177659],
      1e-8,
    );
  });

  it('analyses covariances when told not to scale', () => {
    const { eigenvalues } = pca(purchases(), FIELDS, { scale: false, sample: true });
    expectClose(valuesOf(eigenvalues, 'eigenvalue'), [33476.259, 192.784175, 0.827445515, 0.123497058], 1e-8);
  });

  it('gives scores that are uncorrelated, with the eigenvalues as variances', () => {
    const { model } = pca(purchases(), FIELDS, { scores: true, components: 2, prefix: 'c' });
    expectClose(
      componentsOf(covarianceMatrix(model, ['c1', 'c2'])),
      [
        [EIGENVALUES[0], 0],
        [0, EIGENVALUES[1]],
      ],
      1e-8,
    );
  });

  it('works by group, with no score for a row left out', () => {
    const [up, other] = pca(grouped(), ['x', 'y'], { by: 'g', scores: true });
    expectClose([up.omitted, valuesOf(up.model, 'PC1')], [1, [-Math.sqrt(3), 0, null, Math.sqrt(3)]]);
    expectClose(valuesOf(other.eigenvalues, 'eigenvalue'), [1.5, 0.5]);
  });

  it('copes with fewer rows than fields', () => {
    expectClose(valuesOf(pca(purchases().limit(2), FIELDS).eigenvalues, 'eigenvalue'), [4, 0, 0, 0]);
  });

  it('refuses a constant field, one row and too many components', () => {
    expectFailure(
      () => pca(numbers({ a: [1, 2], b: [3, 3] }), ['a', 'b']),
      'INVALID_VALUE',
      '"b" is constant',
    );
    expectFailure(() => pca(purchases().limit(1), FIELDS), 'INVALID_VALUE', '2 complete rows');
    expectFailure(() => pca(purchases(), FIELDS, { components: 5 }), 'INVALID_ARGUMENT');
  });
});
