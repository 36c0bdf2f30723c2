import type { Table } from '../../columns/table.js';
import type { FieldSchema } from '../../schema/field.js';
import { showRows, type DisplayOptions } from './shown.js';

const ENTITIES: Record<string, string> = { '&': 'amp', '<': 'lt', '>': 'gt', '"': 'quot', "'": '#39' };

/** A `<table>` element. A missing value is an empty cell. */
export function toHTML(fields: readonly FieldSchema[], table: Table, options?: DisplayOptions): string {
  const { columns, rowCount, caption, note } = showRows(fields, table, options, 'toHTML');
  // A strict Content Security Policy blocks `style` attributes, and lets `align` through.
  const aligns = columns.map(({ alignRight }) => (alignRight ? ' align="right"' : ''));
  const headers = columns.map(
    ({ field }, i) => `<th scope="col"${aligns[i]}>${escape(field.displayName ?? field.name)}</th>`,
  );
  const rows = Array.from({ length: rowCount }, (_, row) => {
    const cells = columns.map((column, i) => `<td${aligns[i]}>${escape(column.cells[row] ?? '')}</td>`);
    return `<tr>${cells.join('')}</tr>`;
  });
  return [
    '<table>',
    caption && `<caption>${escape(caption)}</caption>`,
    `<thead><tr>${headers.join('')}</tr></thead>`,
    '<tbody>',
    ...rows,
    '</tbody>',
    note && `<tfoot><tr><td colspan="${columns.length || 1}">${note}</td></tr></tfoot>`,
    '</table>',
  ]
    .filter(Boolean)
    .join('\n');
}

function escape(text: string): string {
  return text.replace(/[&<>"']/g, (character) => `&${ENTITIES[character]};`);
}
