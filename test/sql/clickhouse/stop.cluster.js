import { stopEngines } from './engines.js';

// A root hook, because mocha loads its own copy of each module: run.js could not reach these engines.
after(stopEngines);
