export { backUp } from './backup.js';
export { AUDIT_KEY } from './host-files.js';
export type { Manifest } from './manifest.js';
export { loadAsItWas, openBackup, restore } from './restore.js';
