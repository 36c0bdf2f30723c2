import { checkFunction, isPlainObject } from '../arguments.js';
import { fail, show, showAll } from '../errors.js';
import { Binned, Dimension, Measure, Temporal, type Field } from './fields.js';
import type { Cell, FieldDefinition, FieldSchema } from './schema.js';

const classes = new Map<string, typeof Field>([
  ['categorical', Dimension],
  ['temporal', Temporal],
  ['binned', Binned],
  ['continuous', Measure],
]);

/** The class of field for each subtype. */
export interface FieldTypes {
  /** Adds a subtype. Its class extends `Dimension` or `Measure`, and its `parser()` reads the cells. */
  registerFieldType(subtype: string, type: typeof Field): FieldTypes;
  has(subtype: string): boolean;
  get(subtype: string): typeof Field | undefined;
}

export const FIELD_TYPES: FieldTypes = {
  registerFieldType(subtype, type) {
    classes.set(subtype, checkFunction(type, 'The class of a field type'));
    return FIELD_TYPES;
  },
  has: (subtype) => classes.has(subtype),
  get: (subtype) => classes.get(subtype),
};

/** A checked copy of a definition, with its type and subtype filled in. */
export function completeField(definition: FieldDefinition): FieldSchema {
  if (!isPlainObject(definition) || typeof definition.name !== 'string') {
    fail(
      'INVALID_SCHEMA',
      `A field is an object with a text name, such as { name: 'Origin' }, not ${show(definition)}.`,
    );
  }
  const type = definition.type || 'dimension';
  const subtype = definition.subtype || (type === 'measure' ? 'continuous' : 'categorical');
  if (type !== 'measure' && type !== 'dimension') {
    fail(
      'INVALID_SCHEMA',
      `Field ${show(definition.name)} cannot have type ${show(type)}. Use "dimension" or "measure".`,
    );
  }
  if (!classes.has(subtype)) {
    fail(
      'INVALID_SCHEMA',
      `Field ${show(definition.name)} cannot have subtype ${show(subtype)}. Use one of ${showAll([...classes.keys()])}.`,
    );
  }
  return { ...definition, type, subtype };
}

export function parseCells(values: readonly unknown[], schema: FieldSchema): Cell[] {
  const parser = classes.get(schema.subtype)!.parser();
  const options = { format: schema.format };
  return Array.from(values, (value) => parser.parse(value, options));
}

export function fieldOf(schema: FieldSchema, cells: () => readonly Cell[]): Field {
  return new (classes.get(schema.subtype)!)(schema, cells);
}
