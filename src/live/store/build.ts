import { isArray } from '../../arguments.js';
import { DataModelError, fail, show } from '../../errors.js';
import { loadData, readData } from '../../formats/read/index.js';
import { load } from '../../load/index.js';
import { DataModel } from '../../model/data-model.js';
import { placeLoaded } from '../../model/root.js';
import type { Recipe } from './definition.js';

// From a recipe to a model. Nothing here changes the store.

/** Loads and transforms a `data` or `url` source. */
export async function fetchSource(recipe: Recipe, signal: AbortSignal): Promise<DataModel> {
  const { name, data, urls, schema, sourceField, options } = recipe;
  try {
    const loaded =
      urls.length > 0
        ? await load(urls, schema, { ...options, sourceField, signal })
        : await readInline(data, recipe, signal);
    return transformed(recipe, [loaded]);
  } catch (error) {
    if (!(error instanceof DataModelError)) throw error;
    throw new DataModelError(error.code, `Source ${show(name)}: ${error.message}`, { cause: error.cause });
  }
}

async function readInline(
  data: unknown,
  { schema, options }: Recipe,
  signal: AbortSignal,
): Promise<DataModel> {
  if (data instanceof DataModel && !schema) return data;
  const rows = data instanceof DataModel ? data.toObjects() : data;
  const { name, limits, enableDomainCompletion } = options;
  const bundle = await loadData(rows, schema, { ...options, signal });
  return new DataModel(bundle, { name, limits, enableDomainCompletion });
}

/** Makes a composite source from the models of its inputs. */
export function compose(recipe: Recipe, inputs: readonly DataModel[]): DataModel {
  const { transform, schema, sourceField } = recipe;
  if (transform) return transformed(recipe, inputs, schema);
  const labelled = inputs.map((model, i) =>
    sourceField === undefined
      ? model
      : model.calculateVariable({ name: sourceField }, literal(recipe.inputs[i])),
  );
  const stacked = labelled.reduce((all, next) => all.concat(next));
  return schema ? modelOf(stacked.toObjects(), recipe, schema) : stacked;
}

const literal = (text: string): string => `'${text.replaceAll("'", "''")}'`;

function transformed(recipe: Recipe, models: readonly DataModel[], schema?: Recipe['schema']): DataModel {
  const result: unknown = recipe.transform ? recipe.transform(...models) : models[0];
  if (result instanceof DataModel) return schema ? modelOf(result.toObjects(), recipe, schema) : result;
  if (isArray(result)) return modelOf(result, recipe, schema);
  return fail(
    'INVALID_ARGUMENT',
    `The transform of ${show(recipe.name)} returned ${result instanceof Promise ? 'a promise' : show(result)}. ` +
      'It must return a model or an array of rows, at once.',
  );
}

function modelOf(rows: readonly unknown[], { options }: Recipe, schema: Recipe['schema']): DataModel {
  return new DataModel(placeLoaded(readData(rows, schema, options), options));
}
