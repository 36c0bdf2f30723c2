// Rewrites the report of the public API from dist/.
import { writeFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { apiReport, readApi, REPORT_FILE } from './api-report.js';

writeFileSync(REPORT_FILE, apiReport(readApi(fileURLToPath(new URL('..', import.meta.url)))));
console.log(`Wrote ${fileURLToPath(REPORT_FILE)}. Read its diff before you commit it.`);
