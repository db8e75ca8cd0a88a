// The entry point of a parser process.
import workerpool from 'workerpool';
import type { parseInventory } from './inventory.js';
import type { parseRelease } from './release.js';

// Ctrl-C reaches the whole process group, but the parent decides when this one ends.
process.on('SIGINT', () => undefined);

// Each is loaded when it is first needed, because an upload waits for this process to start.
workerpool.worker({
  parseInventory: async (...args: Parameters<typeof parseInventory>) =>
    (await import('./inventory.js')).parseInventory(...args),
  parseRelease: async (...args: Parameters<typeof parseRelease>) =>
    (await import('./release.js')).parseRelease(...args),
});
