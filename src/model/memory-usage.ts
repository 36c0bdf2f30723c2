import type { Node } from '../operators/engine/node.js';

/** What `memoryUsage` returns, in bytes. */
export interface MemoryUsage {
  /** Storage that several fields share is counted once. */
  total: number;
  fields: Record<string, number>;
}

/** The storage behind each field: its column, its dictionary and its row index. Gathers nothing. */
export function memoryUsage({ schema, table }: Node): MemoryUsage {
  const sizes = new Map<object, number>();
  const hold = (part: object, bytes: number): number => (sizes.set(part, bytes), bytes);
  const fields = table.views.map(({ source, rows }, position) => {
    let bytes = rows ? hold(rows, rows.byteLength) : 0;
    if (source.kind === 'text') {
      const { codes, dictionary } = source;
      const characters = dictionary.values.reduce((sum, text) => sum + (text?.length ?? 0), 0);
      bytes += hold(codes, codes.byteLength) + hold(dictionary, characters * 2);
    } else bytes += hold(source.values, source.values.length * 8);
    return [schema.fields[position].name, bytes] as const;
  });
  return {
    total: [...sizes.values()].reduce((sum, bytes) => sum + bytes, 0),
    fields: Object.fromEntries(fields),
  };
}
