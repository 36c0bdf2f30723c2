import { fieldOf } from './field-types.js';
import type { Field, Measure } from './fields.js';
import type { Frame, Slot } from './frame.js';

/** The fields of a model, as a list and by name. */
export interface Fieldspace {
  name: string;
  fields: Field[];
  fieldsObj(): Record<string, Field>;
  getMeasure(): Record<string, Measure>;
  getDimension(): Record<string, Field>;
}

export function fieldspace(frame: Frame, slots: readonly Slot[], name: string): Fieldspace {
  const fields = slots.map((slot) => fieldOf(slot.schema, () => frame.cells(slot)));
  const byName = (type?: string) =>
    Object.fromEntries(
      fields.filter((field) => !type || field.type() === type).map((field) => [field.name(), field]),
    );
  return {
    name,
    fields,
    fieldsObj: () => byName(),
    getMeasure: () => byName('measure') as Record<string, Measure>,
    getDimension: () => byName('dimension'),
  };
}
