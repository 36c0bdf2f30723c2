import { DataModel, inferSchema } from 'measurand';

export const measure = (name, more) => ({ name, type: 'measure', ...more });
export const time = (name, more) => ({ name, subtype: 'temporal', ...more });
export const utf8 = (text) => new TextEncoder().encode(text);

/** A model's columns by name, with times as epoch milliseconds. */
export function columnsOf(model) {
  const { data, schema } = model.getData({ order: 'column' });
  return Object.fromEntries(schema.map(({ name }, i) => [name, data[i]]));
}

/** Loads data, under an inferred schema when there is none, and returns its columns by name. */
export const load = (data, schema, options) =>
  columnsOf(new DataModel(data, schema ?? inferSchema(data, options), options));

/** Infers and loads in one pass, which keeps what inference guessed in the diagnostics. */
export const modelOf = async (data, schema, options) =>
  new DataModel(await DataModel.loadData(data, schema, options));
export const diagnosticsOf = async (...args) => (await modelOf(...args)).getDiagnostics();
export const kindsOf = async (...args) => (await diagnosticsOf(...args)).map(({ kind }) => kind);
export const subtypesOf = (data, options) => inferSchema(data, options).map(({ subtype }) => subtype);
