import { toArray } from '../../columns/cells.js';
import { valueType, type FieldSchema } from '../../schema/field.js';
import type { Loaded } from '../loaded.js';
import type { LoadOptions } from './options.js';

/** Columns and their schema, ready for `new DataModel`. Times are epoch milliseconds. */
export interface LoadedData {
  /** One array for each field, made when first read. A field computed from a formula holds nulls. */
  data: unknown[][];
  schema: FieldSchema[];
}

/** The options that belong to a model, and not to the reading of its data. */
export type RootOptions = Pick<LoadOptions, 'name' | 'limits' | 'enableDomainCompletion'>;

interface Preloaded {
  readonly loaded: Loaded;
  readonly options: RootOptions;
  /** True while nothing that was handed out can differ from `loaded`. */
  readonly isIntact: () => boolean;
}

const preloaded = new WeakMap<object, Preloaded>();

/** Dresses typed columns as plain `{ data, schema }`, and remembers them so that they need not be read again. */
export function toLoadedData(loaded: Loaded, options: RootOptions): LoadedData {
  const { fields, columns, rowCount } = loaded;
  let data: unknown[][] | undefined;
  const result: LoadedData = {
    get data() {
      if (!data) {
        data = columns.map((column, i) =>
          column ? toArray(column, valueType(fields[i])) : new Array<unknown>(rowCount).fill(null),
        );
        preloaded.set(data, { loaded, options, isIntact: () => false });
      }
      return data;
    },
    set data(replacement) {
      data = replacement;
    },
    schema: fields.map((field) => ({ ...field })),
  };
  const isSame = (field: object, i: number) => {
    const [now, then] = [field, fields[i]].map((each) => Object.entries(each ?? {}).flat());
    return now.length === then.length && now.every((part, j) => part === then[j]);
  };
  const isIntact = () =>
    !data &&
    Object.keys(result).length === 2 &&
    result.schema?.length === fields.length &&
    result.schema.every(isSame);
  preloaded.set(result, { loaded, options, isIntact });
  return result;
}

/** What is known of a result of `loadData`, or of its `data`. */
export function findPreloaded(input: unknown): Preloaded | undefined {
  return preloaded.get(input as object);
}
