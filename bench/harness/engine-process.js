// Runs one engine over the works it is sent, and sends back a result for each.
import { once } from 'node:events';
import { measure } from './measure.js';

const send = (message) => new Promise((resolve) => process.send(message, resolve));

const [{ module, input, works, answers, runs }] = await once(process, 'message');
const engine = await (await import(module)).open(input);
for (const [id, work] of Object.entries(works)) {
  if (!engine[id]) continue;
  await send({ id, result: await measure(engine[id], work, answers[id], runs) });
}
process.exit();
