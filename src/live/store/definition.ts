import { checkFlag, checkFunction, checkObject, checkOptions, checkText, isArray } from '../../arguments.js';
import { fail, show } from '../../errors.js';
import { LOAD_OPTIONS, startReading, type LoadOptions } from '../../formats/read/options.js';
import { checkSource } from '../../load/source.js';
import type { DataModel } from '../../model/data-model.js';
import type { FieldLike } from '../../schema/row.js';
import { RowCollection } from '../collection.js';

/** How a source is read. Given to a store, these are the defaults of its `data` and `url` sources. */
export interface SourceDefaults extends Omit<LoadOptions, 'name'> {
  /** Inferred when left out. */
  readonly schema?: readonly FieldLike[];
  /** Gets the loaded model, or the model of each source named, and returns a model or rows. It runs again on reload. */
  readonly transform?: (...models: DataModel[]) => DataModel | readonly object[];
  /** `false` loads the source again for every request. */
  readonly cache?: boolean;
  /** Adds a dimension of this name, which holds the URL or the source that each row came from. */
  readonly sourceField?: string;
}

type OneOrMore<T> = T | readonly T[];

/** Where a source's rows come from. Several URLs, or several sources with no `transform`, are put end to end. */
export type SourceDefinition = SourceDefaults &
  (
    | { readonly data: unknown; readonly url?: undefined; readonly source?: undefined }
    | { readonly url: OneOrMore<string | URL>; readonly data?: undefined; readonly source?: undefined }
    | { readonly source: OneOrMore<string>; readonly data?: undefined; readonly url?: undefined }
  );

/** A definition that has been checked, with the store's defaults filled in. */
export interface Recipe extends Pick<SourceDefaults, 'schema' | 'transform' | 'sourceField'> {
  readonly name: string;
  readonly data: unknown;
  readonly urls: readonly (string | URL)[];
  /** The sources that it is made from. */
  readonly inputs: readonly string[];
  readonly cache: boolean;
  readonly options: LoadOptions;
}

const SHARED = [
  'schema',
  'transform',
  'cache',
  'sourceField',
  ...LOAD_OPTIONS.filter((key) => key !== 'name'),
];
const ORIGINS = ['data', 'url', 'source'] as const;

export function readDefaults(given: SourceDefaults | undefined, what = 'DataStore'): SourceDefaults {
  const checked = checkOptions(given, SHARED, what);
  const { schema, transform, cache, sourceField, ...options } = checked;
  startReading(schema, options);
  if (transform !== undefined) checkFunction(transform, 'transform');
  if (sourceField !== undefined) checkText(sourceField, 'sourceField');
  checkFlag(cache, 'cache');
  return Object.fromEntries(Object.entries(checked).filter(([, value]) => value !== undefined));
}

export function readDefinition(name: string, given: unknown, defaults: SourceDefaults): Recipe {
  const what = `Source ${show(name)}`;
  const definition = checkOptions(checkObject(given, what), [...ORIGINS, ...SHARED], what);
  if (ORIGINS.filter((key) => definition[key] !== undefined).length !== 1)
    fail(
      'INVALID_ARGUMENT',
      `${what} must say where its rows come from. Give it one of data, url and source.`,
    );
  const { data, url, source, ...rest } = definition;
  if (data instanceof RowCollection) {
    fail(
      'INVALID_ARGUMENT',
      `${what} is a DataSet or a view, whose changes a store cannot follow. Join or link the DataSet's model with the store's models instead.`,
    );
  }
  const own = readDefaults(rest, what);
  if (own.sourceField !== undefined && (data !== undefined || (source !== undefined && own.transform))) {
    fail(
      'INVALID_ARGUMENT',
      `${what} has no files or sources to put end to end, so sourceField has nothing to name. Remove it.`,
    );
  }
  const listOf = (value: unknown, key: string): readonly unknown[] => {
    if (isArray(value) && value.length === 0)
      fail('INVALID_ARGUMENT', `${what} has an empty list as its ${key}. Give it at least one.`);
    return value === undefined ? [] : isArray(value) ? value : [value];
  };
  const { schema, transform, cache = true, sourceField, ...options } = source ? own : { ...defaults, ...own };
  return {
    name,
    data,
    urls: listOf(url, 'url').map((each) =>
      each instanceof URL ? each : (checkSource(checkText(each, `The url of ${show(name)}`)) as string),
    ),
    inputs: listOf(source, 'source').map((each) => checkText(each, `The source of ${show(name)}`)),
    schema,
    transform,
    cache,
    sourceField,
    options: { ...options, name },
  };
}
