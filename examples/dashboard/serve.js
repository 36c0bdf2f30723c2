// npm run demo -- [--port n]
import { parseArgs } from 'node:util';
import { servePage } from './server.js';

const REMEDY = 'Choose another with: npm run demo -- --port 8081';

try {
  const { values } = parseArgs({ options: { port: { type: 'string', default: '8080' } } });
  const { url } = await servePage(new URL('page/main.js', import.meta.url), { port: Number(values.port) });
  console.log(`The dashboard is at ${url} (Ctrl+C stops it)`);
} catch (error) {
  if (['EADDRINUSE', 'EACCES', 'ERR_SOCKET_BAD_PORT'].includes(error.code)) {
    console.error(`That port cannot be used (${error.code}). ${REMEDY}`);
  } else if (error.code?.startsWith('ERR_PARSE_ARGS')) console.error(error.message);
  else throw error;
  process.exitCode = 2;
}
