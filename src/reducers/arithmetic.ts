import { numberColumn, numbersOf, type NumberColumn } from '../columns/column.js';
import { comoments } from '../kernels/comoments.js';
import { partitionNumbers, type Grouping } from '../kernels/groups.js';
import { quantileOf } from '../kernels/quantile.js';
import { meanGroups, sumGroups } from '../kernels/sums.js';
import type { Reducer } from './reducer.js';

type Numbers = Float64Array;

function arithmetic(
  name: string,
  takes: Reducer['takes'],
  keepsUnit: boolean,
  reduce: (inputs: Numbers[], grouping: Grouping, fraction: number, first: NumberColumn) => Numbers,
): Reducer {
  return {
    name,
    takes,
    keepsUnit,
    gives: 'number',
    reduce: (inputs, grouping, { fraction }) =>
      numberColumn(reduce(inputs.map(numbersOf), grouping, fraction, inputs[0] as NumberColumn)),
  };
}

const means = (values: Numbers, grouping: Grouping): Numbers => meanGroups(values, grouping).means;

/** `values`, made missing wherever `other` is. */
function pairedWith(values: Numbers, other: Numbers): Numbers {
  let paired = values;
  for (let row = 0; row < other.length; row++) {
    if (other[row] !== other[row]) (paired = paired === values ? values.slice() : paired)[row] = NaN;
  }
  return paired;
}

/** @param lost The degrees of freedom that estimating the mean costs: 1 for a sample, 0 for a population. */
function covariances(xs: Numbers, ys: Numbers, grouping: Grouping, lost: number): Numbers {
  const { sums, counts } =
    xs === ys ? comoments(xs, xs, grouping) : comoments(pairedWith(xs, ys), pairedWith(ys, xs), grouping);
  return sums.map((sum, group) => (counts[group] > lost ? sum / (counts[group] - lost) : NaN));
}

const variances = (values: Numbers, grouping: Grouping, lost: number): Numbers =>
  covariances(values, values, grouping, lost).map((variance) => Math.max(variance, 0));

function correlations([xs, ys]: Numbers[], grouping: Grouping): Numbers {
  const xSpread = variances(pairedWith(xs, ys), grouping, 0);
  const ySpread = variances(pairedWith(ys, xs), grouping, 0);
  return covariances(xs, ys, grouping, 0).map((covariance, group) => {
    const scale = Math.sqrt(xSpread[group]) * Math.sqrt(ySpread[group]);
    return scale > 0 ? Math.max(-1, Math.min(1, covariance / scale)) : NaN;
  });
}

function quantiles(values: Numbers, grouping: Grouping, p: number): Numbers {
  const { values: laidOut, starts, ends } = partitionNumbers(values, grouping);
  const out = new Float64Array(grouping.count);
  for (let group = 0; group < out.length; group++)
    out[group] = quantileOf(laidOut, starts[group], ends[group], p);
  return out;
}

function meanDeviations([values]: Numbers[], grouping: Grouping): Numbers {
  const centres = means(values, grouping);
  return means(
    values.map((value, row) => Math.abs(value - centres[grouping.ids[row]])),
    grouping,
  );
}

function products([values]: Numbers[], grouping: Grouping): Numbers {
  const { values: laidOut, starts, ends } = partitionNumbers(values, grouping);
  return new Float64Array(grouping.count).map((_, group) => {
    let product = starts[group] < ends[group] ? 1 : NaN;
    for (let i = starts[group]; i < ends[group]; i++) product *= laidOut[i];
    return product;
  });
}

function weightedMeans([values, weights]: Numbers[], grouping: Grouping): Numbers {
  const totalWeights = sumGroups(pairedWith(weights, values), grouping);
  const weighted = values.map((value, row) => value * weights[row]);
  return sumGroups(weighted, grouping).map((sum, group) =>
    totalWeights[group] === 0 ? NaN : sum / totalWeights[group],
  );
}

const ONE = ['number'] as const;
const TWO = ['number', 'number'] as const;

/** The reducers that compute with numbers. */
export const ARITHMETIC_REDUCERS: readonly Reducer[] = [
  arithmetic('sum', ONE, true, ([xs], grouping, _, { bounds }) => sumGroups(xs, grouping, bounds)),
  arithmetic('avg', ONE, true, ([xs], grouping, _, { bounds }) => meanGroups(xs, grouping, bounds).means),
  arithmetic('std', ONE, true, ([xs], grouping) => variances(xs, grouping, 0).map(Math.sqrt)),
  arithmetic('stddev_samp', ONE, true, ([xs], grouping) => variances(xs, grouping, 1).map(Math.sqrt)),
  arithmetic('var_pop', ONE, false, ([xs], grouping) => variances(xs, grouping, 0)),
  arithmetic('var_samp', ONE, false, ([xs], grouping) => variances(xs, grouping, 1)),
  arithmetic('median', ONE, true, ([xs], grouping) => quantiles(xs, grouping, 0.5)),
  arithmetic('quantile', ['number', 'fraction'], true, ([xs], grouping, p) => quantiles(xs, grouping, p)),
  arithmetic('mad', ONE, true, meanDeviations),
  arithmetic('product', ONE, false, products),
  arithmetic('weighted_avg', TWO, true, weightedMeans),
  arithmetic('corr', TWO, false, correlations),
  arithmetic('covar_pop', TWO, false, ([xs, ys], grouping) => covariances(xs, ys, grouping, 0)),
  arithmetic('covar_samp', TWO, false, ([xs, ys], grouping) => covariances(xs, ys, grouping, 1)),
];
