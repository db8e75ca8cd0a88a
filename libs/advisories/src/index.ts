export { AdvisoriesModule, AdvisoryCatalogue } from './catalogue.js';
export * from './advisory-schemas.js';
export { type MergeCounts, StagedRelease } from './staged-release.js';
export { joinBulletinEntries } from './bulletin-entries.js';
export { type StagedAdvisory } from './revision.js';
export { type FactCounts, mergeFacts } from './fact-merge.js';
