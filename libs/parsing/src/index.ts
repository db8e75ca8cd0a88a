export { batchesOf, type Spooled } from './spool.js';
export type { ParsedInventory } from './inventory.js';
export { Parser } from './parser.js';
export { ParsingModule } from './parsing.module.js';
export { ProcessPool } from './process-pool.js';
export { combineRepeats } from './repeats.js';
export { Scratch } from './scratch.js';
export type { ParsedRelease } from './release.js';
export { saveBody } from './save-body.js';
