export const DATA_FORMAT = Object.freeze({
  FLAT_JSON: 'FlatJSON',
  DSV_STR: 'DSVStr',
  DSV_ARR: 'DSVArr',
  AUTO: 'Auto',
} as const);

export const DIMENSION_SUBTYPE = Object.freeze({
  CATEGORICAL: 'categorical',
  TEMPORAL: 'temporal',
  BINNED: 'binned',
  ID: '__id',
} as const);

export const MEASURE_SUBTYPE = Object.freeze({ CONTINUOUS: 'continuous' } as const);

export const FIELD_TYPE = Object.freeze({ MEASURE: 'measure', DIMENSION: 'dimension' } as const);

export const GROUP_BY_FUNCTIONS = Object.freeze({
  SUM: 'sum',
  AVG: 'avg',
  MIN: 'min',
  MAX: 'max',
  FIRST: 'first',
  LAST: 'last',
  COUNT: 'count',
  STD: 'std',
} as const);

export const DERIVATIVES = Object.freeze({
  SELECT: 'select',
  PROJECT: 'project',
  GROUPBY: 'group',
  COMPOSE: 'compose',
  CAL_VAR: 'calculatedVariable',
  BIN: 'bin',
  SORT: 'sort',
} as const);

/** The name under which row ids appear beside the fields. */
export const ID_NAME = '__id__';
