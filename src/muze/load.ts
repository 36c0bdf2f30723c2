import { checkArray } from '../arguments.js';
import { fail, show } from '../errors.js';
import { CONVERTERS, type LoadOptions } from './converters.js';
import { completeField, parseCells } from './field-types.js';
import type { FieldData, FieldDefinition } from './schema.js';

/** Reads data leniently: whatever is absent or unreadable is `NA`. */
export function loadFields(data: unknown, definitions: unknown, options: LoadOptions): FieldData[] {
  const schema = (checkArray(definitions, 'The schema') as FieldDefinition[]).map(completeField);
  const { dataFormat = 'Auto' } = options;
  const converter =
    CONVERTERS.get(dataFormat) ??
    fail(
      'UNSUPPORTED_FORMAT',
      `There is no dataFormat ${show(dataFormat)}. Add it with Converters.register.`,
    );
  const [names, columns] = converter.convert(data, schema, { ...options, dataFormat });
  const rowCount = columns.reduce((most, column) => Math.max(most, column.length), 0);
  return schema.map(({ as, ...field }) => {
    const values = columns[names.indexOf(field.name)] ?? columns[names.indexOf(as!)] ?? [];
    const filled = Array.from({ length: rowCount }, (_, row) => values[row]);
    return { schema: { ...field, name: as ?? field.name }, cells: parseCells(filled, field) };
  });
}
