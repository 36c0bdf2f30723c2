import type { Table } from '../../columns/table.js';
import type { FieldSchema } from '../../schema/field.js';
import { showRows, type DisplayOptions } from './shown.js';
import { showControls } from './text.js';
import { align, widthOf } from './width.js';

// An underscore between letters or digits cannot start emphasis, and field names are full of them.
const MARKUP = /[\\`*[\]<>&|~$]|(?<![\p{L}\p{N}])_|_(?![\p{L}\p{N}])/gu;
const BLOCK_MARKER = /^(\d+(?=[.)])|(?=[#+=-]))/;

/** A GitHub-flavoured Markdown table. A missing value is an empty cell. */
export function toMarkdown(fields: readonly FieldSchema[], table: Table, options?: DisplayOptions): string {
  const { columns, rowCount, caption, note } = showRows(fields, table, options, 'toMarkdown');
  const aligned = columns.map(({ field, cells, alignRight }) => {
    const [header, ...body] = align([field.displayName ?? field.name, ...cells].map(escape), alignRight, 3);
    return [header, '-'.repeat(widthOf(header) - 1) + (alignRight ? ':' : '-'), ...body];
  });
  const lines = Array.from(
    { length: columns.length > 0 ? rowCount + 2 : 0 },
    (_, line) => `| ${aligned.map((cells) => cells[line]).join(' | ')} |`,
  );
  const title = escape(caption.trim()).replace(BLOCK_MARKER, '$1\\');
  return [title, lines.join('\n'), note].filter(Boolean).join('\n\n');
}

function escape(text: string | null): string {
  const lines = (text ?? '').split(/\r\n|\r|\n/);
  return lines.map((line) => showControls(line).replace(MARKUP, '\\$&')).join('<br>');
}
