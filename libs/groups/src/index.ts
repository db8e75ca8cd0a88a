export { type Assessment, assess } from './assessment.js';
export { decisionRecord } from './decision-record.js';
export * from './exclusion-schemas.js';
export { Exclusions } from './exclusions.js';
export { explain } from './explanation.js';
export {
  findGroup,
  type Group,
  type Hold,
  type HostSummary,
  lockGroup,
  lockGroupById,
  OPEN_STATES,
  wakeGroup,
} from './group.js';
export { GroupAdmin } from './group-admin.js';
export { GroupOperations, pauseRequestSchema, type PauseRequest } from './group-operations.js';
export { GroupReports } from './group-reports.js';
export { GroupsModule } from './groups.module.js';
export { describePatches } from './patch-views.js';
export { isStale, uncoveredEcosystems } from './data-warnings.js';
export { planAhead, plannedColumns } from './planning.js';
export { withChange } from './proposal.js';
export * from './report-schemas.js';
export * from './settings.js';
export { recordCoverage } from './coverage.js';
export { ENDINGS, heldUntil, isFailure, isInForce, needsApproval, whyClosed, whyQueued } from './blockers.js';
export { keepPatchRecords } from './compliance/patch-records.js';
export {
  Compliance,
  COMPLIANCE_COLUMNS,
  type ComplianceItem,
  type ComplianceQuery,
  complianceQuerySchema,
  type ComplianceReport,
  complianceSchema,
} from './compliance/report.js';
export { explainRisk } from './deadline-risk.js';
export {
  GroupCalendar,
  type WindowQuery,
  windowQuerySchema,
  type WindowView,
  windowViewSchema,
} from './group-calendar.js';
export type { Rollout } from './operating-settings.js';
export { findPendingLists } from './pending-lists.js';
export { findWithdrawn } from './candidates.js';
export { mustStartAt, ownLeadMs } from './deadline-lead.js';
export { findFixEvidence } from './fix-evidence.js';
export { planBatches, planSteps, whyHalt } from './rollout-plan.js';
export { withTiming } from './timing.js';
export { estimateSettings } from './estimates.js';
export { weighWith } from './evidence.js';
export * from './history.js';
export { type Terms, termsSchema } from './terms.js';
export type { LastLook } from './last-look.js';
export { saveCaches } from './caches.js';
export * from './compliance/pages.js';
export * from './group-preview.js';
