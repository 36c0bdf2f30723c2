import { fail, show } from '../errors.js';
import { DataModel } from './data-model.js';

/** For the functions of the optional entries, which read rows and so take no remote model. */
export function checkModel(model: unknown, what: string): DataModel {
  if (model instanceof DataModel) return model;
  return fail(
    'INVALID_ARGUMENT',
    `${what} needs a DataModel, not ${show(model)}. Make one with new DataModel(data, schema), or collect() a remote model.`,
  );
}
