// The default is the only value exported, so that `require` gives the class itself.
export { DataModel as default } from './data-model.js';
