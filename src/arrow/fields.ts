import { checkStored } from '../arguments.js';
import { show } from '../errors.js';
import { nameColumns } from '../formats/read/headers.js';
import { note, type Reading } from '../formats/read/options.js';
import { readSchema } from '../schema/definition.js';
import { fieldOfType, isComputed, valueType, type FieldSchema } from '../schema/field.js';
import { plainJSON } from '../schema/json.js';
import { isTimeZone } from '../values/zone.js';
import { holdsJSON } from './extensions.js';
import { TYPE, type ArrowField, type ArrowSchema } from './shape.js';
import { naturalType, plainType, TIME_UNITS, typeName } from './types.js';

/** The key of the table's metadata that holds `{ version: 1, schema }` as JSON. */
export const SCHEMA_KEY = 'measurand';

/** A field, and the column it reads. */
export interface Plan {
  readonly field: FieldSchema;
  /** `undefined` for a formula. */
  readonly position: number | undefined;
  /** True when the field follows from the Arrow type alone, so that the values may still change it. */
  readonly isGuess: boolean;
}

/** A field for each column: the stored one while it still fits, since other tools keep metadata as they edit. */
export function ownFields({ fields, metadata }: ArrowSchema, reading: Reading): Plan[] {
  const stored = storedFields(metadata?.get(SCHEMA_KEY), reading);
  const headers = fields.map(({ name }) => name);
  const fits = fields.map((source) => {
    const field = stored.get(source.name);
    if (!field) return false;
    const type = valueType(field);
    if (type === 'object' || type === naturalType(source.type) || source.type.typeId === TYPE.Null)
      return true;
    const message = `Field ${show(source.name)} was saved as ${field.subtype}, but is now ${typeName(source.type)}, and is read as that.`;
    note(reading, 'type', message, { field: source.name });
    return false;
  });
  const isIntact = new Set(headers.filter((_, position) => fits[position])).size === stored.size;
  // Names that a model wrote are kept to the letter, blank or padded as they may be.
  const isOurs = fits.every(Boolean) && new Set(headers).size === headers.length;
  const names = isOurs ? headers : nameColumns(reading, headers);
  return fields.map((source, position) => {
    const name = names[position];
    const field = fits[position] ? stored.get(source.name) : undefined;
    if (!field) return { field: naturalField(name, source), position, isGuess: true };
    if (!isComputed(field)) return { field: { ...field, name }, position, isGuess: false };
    // A formula may have lost a field it reads, and then its written values stand in for it.
    return isIntact
      ? { field: { ...field, name }, position: undefined, isGuess: false }
      : { field: { ...field, name, aggregatedBy: 'formula' }, position, isGuess: false };
  });
}

function storedFields(text: string | undefined, { limits }: Reading): Map<string, FieldSchema> {
  if (text === undefined) return new Map();
  const what = 'The schema in the Arrow metadata';
  const { schema } = checkStored(plainJSON(text, limits, what), ['schema'], what);
  return new Map(readSchema(schema, limits).map(({ field }) => [field.name, field]));
}

function naturalField(name: string, source: ArrowField): FieldSchema {
  const field = fieldOfType(name, holdsJSON(source) ? 'object' : naturalType(source.type));
  const { typeId, unit = 0, timezone } = plainType(source.type);
  if (typeId === TYPE.Duration) return { ...field, unit: TIME_UNITS[unit] };
  // Only some hosts know an offset such as +01:00 as a zone, and a model must be the same on all.
  const isNamed = timezone && /^(?!UTC$|local$)[a-z]/i.test(timezone) && isTimeZone(timezone);
  return isNamed ? { ...field, timeZone: timezone } : field;
}
