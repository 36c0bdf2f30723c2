import type { Table } from '../../columns/table.js';
import type { FieldSchema } from '../../schema/field.js';
import { showRows, type DisplayOptions } from './shown.js';
import { align, glyphsOf, widthOf } from './width.js';

const DEFAULT_LIMIT = 20;
const LONGEST_CELL = 60;
// No real glyph takes more UTF-16 units than this, so the rest of a huge cell need not be looked at.
const LONGEST_SCANNED = LONGEST_CELL * 16;

const CONTROLS = /[\p{Cc}\p{Zl}\p{Zp}\p{Bidi_Control}]/gu;
const NAMED: Record<string, string> = { '\n': '\\n', '\r': '\\r', '\t': '\\t' };

/** An aligned table for a terminal. Its headers are the field names, which are what a program types. */
export function toText(fields: readonly FieldSchema[], table: Table, options?: DisplayOptions): string {
  const { columns, rowCount, caption, note } = showRows(fields, table, options, 'toString', DEFAULT_LIMIT);
  const aligned = columns.map(({ field, cells, alignRight }) => {
    const [header, ...body] = align([field.name, ...cells].map(cellText), alignRight, 1);
    return [header, '─'.repeat(widthOf(header)), ...body];
  });
  const lines = Array.from({ length: columns.length > 0 ? rowCount + 2 : 0 }, (_, line) =>
    aligned
      .map((cells) => cells[line])
      .join('  ')
      .trimEnd(),
  );
  if (caption) lines.unshift(showControls(caption));
  if (columns.length === 0) lines.push('(no fields)');
  else if (note || rowCount === 0) lines.push(note || '(no rows)');
  return lines.join('\n');
}

/** Spells out the characters that would move the cursor, recolour a terminal or reorder a line. */
export function showControls(text: string): string {
  return text.replace(
    CONTROLS,
    (control) => NAMED[control] ?? `\\u${control.charCodeAt(0).toString(16).padStart(4, '0')}`,
  );
}

function cellText(cell: string | null): string {
  if (cell === null) return 'null';
  const visible = showControls(cell.slice(0, LONGEST_SCANNED));
  const glyphs = glyphsOf(visible);
  if (glyphs.length > LONGEST_CELL || cell.length > LONGEST_SCANNED) {
    return `${glyphs.slice(0, LONGEST_CELL - 1).join('')}…`;
  }
  // Quotes tell these from a missing value and from padding.
  return cell === 'null' || cell === '' || visible !== visible.trim() ? `"${visible}"` : visible;
}
