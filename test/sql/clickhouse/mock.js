/** An answer as a server writes it in JSONCompact. */
export function answer(rows) {
  const lines = rows.map((row) => `\t\t${JSON.stringify(row)}`).join(',\n');
  return `{\n\t"meta":\n\t[\n\t],\n\n\t"data":\n\t[\n${lines}\n\t],\n\n\t"rows": ${rows.length}\n}\n`;
}

export async function* streamOf(...chunks) {
  for (const chunk of chunks) yield Buffer.from(chunk);
}

/**
 * A client that describes one table, records each request, and leaves the queries of that table to `respond`, which
 * gives a response's body.
 */
export function mockClient(respond, { version = '26.7.1', columns = { s: 'String' }, settings = [] } = {}) {
  const requests = [];
  const bodyFor = (request) => {
    if (request.query.startsWith('SELECT version()')) return streamOf(answer([[version]]));
    if (request.query.includes('system.settings')) return streamOf(answer([[settings]]));
    if (request.query.startsWith('DESCRIBE')) return streamOf(answer(Object.entries(columns)));
    return request.query.startsWith('KILL') ? streamOf('waiting\n') : respond(request);
  };
  return {
    requests,
    async exec(request) {
      requests.push(request);
      return { stream: await bodyFor(request) };
    },
  };
}
