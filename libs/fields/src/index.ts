export { changeOf, mergePatch, mergePatchBetween } from './merge-patch.js';
export * from './pages.js';
export * from './values.js';
