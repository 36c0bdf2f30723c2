// Opens one engine, and then measures each work that it is sent.
import { once } from 'node:events';
import { measure } from './measure.js';

const [{ module, input }] = await once(process, 'message');
const engine = await (await import(module)).open(input);
process.on('message', async (job) => process.send(await measure(engine, job)));
process.on('disconnect', () => process.exit());
process.send({});
