export { breakEvenDisruption, comparePolicies, type Comparison } from './compare.js';
export { decide, plannedTime, type Decision, type Situation } from './decide.js';
export { InvalidModelError, MODEL_LIMITS, type Model } from './model.js';
export { optimalPlan, planAt, type Plan } from './plan.js';
export { POLICY_KINDS, THRESHOLD_NAMES, type PolicyKind, type Thresholds } from './thresholds.js';
