import { dsvFormat } from 'd3-dsv';
import { checkArray, checkText, isArray } from '../arguments.js';
import { fail, show } from '../errors.js';
import type { FieldDefinition } from './schema.js';

export interface LoadOptions {
  /** The model's name, which a join puts before a clashing field name. */
  name?: string;
  /** The type of a converter; `'Auto'` by default. */
  dataFormat?: string;
  firstRowHeader?: boolean;
  fieldSeparator?: string;
  /** A converter of the user's may take more. */
  [own: string]: unknown;
}

type Converted = [names: string[], columns: unknown[][]];
type Convert = (data: unknown, schema: readonly FieldDefinition[], options?: LoadOptions) => Converted;

/** Extend it, and register an instance, to load a format of your own. */
export class DataConverter {
  readonly type: string;

  constructor(type: string) {
    this.type = type;
  }

  /** Gives the names of the columns, and an array of raw values for each. */
  convert(_data: unknown, _schema: readonly FieldDefinition[], _options?: LoadOptions): Converted {
    return fail('UNSUPPORTED_FORMAT', `The converter ${show(this.type)} has no convert method. Give it one.`);
  }
}

const namesOf = (schema: readonly FieldDefinition[]): string[] => schema.map((field) => field.name);

const fromObjects: Convert = (data, schema) => {
  const rows = checkArray(data, 'FlatJSON data') as readonly (Record<string, unknown> | null)[];
  return [namesOf(schema), schema.map(({ name }) => Array.from(rows, (row) => row?.[name]))];
};

const fromArrays: Convert = (data, schema, { firstRowHeader = true } = {}) => {
  const all = Array.from(checkArray(data, 'DSVArr data'), (row) => checkArray(row, 'A row of DSVArr data'));
  const [header = [], rows] = firstRowHeader ? [all[0], all.slice(1)] : [namesOf(schema), all];
  const columns = schema.map(({ name }) => header.indexOf(name)).map((at) => rows.map((row) => row[at]));
  return [namesOf(schema), columns];
};

// The core's reader refuses ragged rows and absent columns, which this entry has to let through.
const fromText: Convert = (data, schema, options) => {
  const text = checkText(data, 'DSVStr data').replace(/^\uFEFF/, '');
  return fromArrays(dsvFormat(options?.fieldSeparator ?? ',').parseRows(text), schema, options);
};

const fromAny: Convert = (data, schema, options) => {
  if (typeof data === 'string') return fromText(data, schema, options);
  if (isArray(data) && isArray(data[0])) return fromArrays(data, schema, options);
  if (isArray(data) && (data.length === 0 || typeof data[0] === 'object')) return fromObjects(data, schema);
  return fail(
    'UNSUPPORTED_FORMAT',
    `Cannot load ${show(data)}. Give delimited text, an array of objects or an array of arrays.`,
  );
};

const registered = new Map<string, DataConverter>(
  Object.entries({ DSVStr: fromText, DSVArr: fromArrays, FlatJSON: fromObjects, Auto: fromAny }).map(
    ([type, convert]) => [type, Object.assign(new DataConverter(type), { convert })],
  ),
);

/** The converters that `dataFormat` can name. There is one list for all models. */
export interface Converters {
  /** The converters by type, after adding those given. */
  converters(added?: readonly DataConverter[]): Map<string, DataConverter>;
  /** Gives `null` for anything but a `DataConverter`. */
  register(converter: DataConverter): Converters | null;
  unregister(converter: DataConverter): Converters;
  get(type: string): DataConverter | null;
}

export const CONVERTERS: Converters = {
  converters(added = []) {
    for (const converter of added) CONVERTERS.register(converter);
    return registered;
  },
  register(converter) {
    if (!(converter instanceof DataConverter)) return null;
    registered.set(converter.type, converter);
    return CONVERTERS;
  },
  unregister(converter) {
    registered.delete(converter.type);
    return CONVERTERS;
  },
  get: (type) => registered.get(type) ?? null,
};
