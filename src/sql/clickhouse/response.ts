// ClickHouse sends "200 OK" before it knows that a query will succeed, and reports a later failure as text in
// the body. Of its formats, JSONCompact has a row to a line and ends with their count, so it can be read as it
// arrives and still proves that it is whole.

/** A response body: a Node stream, or a web one. */
export type Body = (AsyncIterable<Uint8Array> | { getReader(): ByteReader }) & { destroy?(): unknown };

interface ByteReader {
  read(): Promise<{ done: boolean; value?: Uint8Array }>;
  cancel(): Promise<void>;
}

const START = /"data":\s*\[\n/;
const ROW = '\t\t[';
const END = /^\s*\],(?:\s*"extremes":[^]*?\n\t\},)?\s*"rows": (\d+)[^]*\n\}\s*$/;
const EXCEPTION = /Code: \d+[.,] .*/;
const JSON_EXCEPTION = /^\s*"exception": ("(?:[^"\\]|\\.)*")/m;
const LONGEST_ENDING = 100_000;

export async function* chunksOf(body: Body): AsyncGenerator<Uint8Array> {
  if (Symbol.asyncIterator in body) return yield* body;
  const reader = body.getReader();
  try {
    for (let next = await reader.read(); !next.done; next = await reader.read()) yield next.value!;
  } finally {
    await reader.cancel();
  }
}

/** The rows of the whole lines at the start of `text`, and how much of it they took. */
function leadingRows(text: string): [rows: unknown[][], length: number] {
  const rows: unknown[][] = [];
  let start = 0;
  for (let end; text.startsWith(ROW, start) && (end = text.indexOf('\n', start)) >= 0; start = end + 1) {
    try {
      rows.push(JSON.parse(text.slice(start, text[end - 1] === ',' ? end - 1 : end)) as unknown[]);
    } catch {
      // The server broke off in this row. What it says next is read as the ending.
      break;
    }
  }
  return [rows, start];
}

/** Yields rows in batches as they arrive. Throws at the end unless the server says that those were all. */
export async function* readRows(body: Body): AsyncGenerator<unknown[][]> {
  const decoder = new TextDecoder();
  let pending = '';
  let started = false;
  let count = 0;
  let broken: unknown;
  try {
    for await (const chunk of chunksOf(body)) {
      const text = decoder.decode(chunk, { stream: true });
      pending += text;
      if (!text.includes('\n')) continue;
      if (!started) {
        const start = START.exec(pending);
        if (!start) continue;
        pending = pending.slice(start.index + start[0].length);
        started = true;
      }
      const [rows, length] = leadingRows(pending);
      pending = pending.slice(length);
      count += rows.length;
      if (rows.length > 0) yield rows;
      if (pending.indexOf('\n') >= 0 && pending.length > LONGEST_ENDING) break;
    }
  } catch (error) {
    broken = error;
  }
  // A row that was cut short is data, whatever it seems to say.
  const ending = pending.startsWith(ROW) && !pending.includes('\n') ? '' : pending;
  const quoted = JSON_EXCEPTION.exec(ending);
  const exception = EXCEPTION.exec(quoted ? (JSON.parse(quoted[1]) as string) : ending);
  if (exception) throw new Error(exception[0]);
  if (broken === undefined && started && Number(END.exec(ending)?.[1]) === count) return;
  const reason = broken instanceof Error ? ` (${broken.message})` : '';
  throw new Error(`The answer broke off after ${count.toLocaleString('en-US')} rows${reason}.`, {
    cause: broken,
  });
}
