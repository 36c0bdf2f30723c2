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
  if (data instanceof DataModel) return schema ? modelOf(data.toObjects(), options, schema, [data]) : data;
  const { name, limits, enableDomainCompletion } = options;
  const bundle = await loadData(data, schema, { ...options, signal });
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
  return schema ? modelOf(stacked.toObjects(), recipe.options, schema, [stacked]) : stacked;
}

const literal = (text: string): string => `'${text.replaceAll("'", "''")}'`;

function transformed(recipe: Recipe, models: readonly DataModel[], schema?: Recipe['schema']): DataModel {
  const result: unknown = recipe.transform ? recipe.transform(...models) : models[0];
  if (result instanceof DataModel)
    return schema ? modelOf(result.toObjects(), recipe.options, schema, [result]) : result;
  if (isArray(result)) return modelOf(result, recipe.options, schema, models);
  return fail(
    'INVALID_ARGUMENT',
    `The transform of ${show(recipe.name)} returned ${result instanceof Promise ? 'a promise' : show(result)}. ` +
      'It must return a model or an array of rows, at once.',
  );
}

/** Reads rows that came out of `origins`. What was noted in loading those is still true of them. */
function modelOf(
  rows: readonly unknown[],
  options: Recipe['options'],
  schema: Recipe['schema'],
  origins: readonly DataModel[],
): DataModel {
  const loaded = readData(rows, schema, options);
  const diagnostics = [...origins.flatMap((model) => model.getDiagnostics()), ...loaded.diagnostics];
  return new DataModel(placeLoaded({ ...loaded, diagnostics }, options));
}
