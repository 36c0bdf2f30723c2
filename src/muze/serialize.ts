import { dsvFormat } from 'd3-dsv';
import { fail, show } from '../errors.js';
import { shown } from './fields.js';
import type { Frame } from './frame.js';

export function serialize(frame: Frame, format: string, separator = ','): unknown {
  const fields = frame.fields();
  const { names } = frame;
  const rows = frame.rows().map((_, at) => fields.map(({ schema, cells }) => shown(cells[at], schema)));
  if (format === 'FlatJSON')
    return rows.map((row) => Object.fromEntries(names.map((name, at) => [name, row[at]])));
  if (format === 'DSVArr') return [names, ...rows];
  if (format === 'DSVStr')
    return dsvFormat(separator).formatRows([names, ...rows.map((row) => row.map(String))]);
  return fail(
    'UNSUPPORTED_FORMAT',
    `Cannot serialize as ${show(format)}. Use "FlatJSON", "DSVArr" or "DSVStr".`,
  );
}
