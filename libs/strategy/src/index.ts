export { type Arrival, arrivalsBetween } from './arrivals.js';
export {
  type Backlog,
  backlogOf,
  type Course,
  type CourseRequest,
  HISTORY_DAYS,
  situationOf,
  thresholdsAt,
} from './course.js';
export {
  estimateModel,
  type EstimateSettings,
  isEnough,
  MIN_SAMPLE_DAYS,
  MIN_SAMPLE_SIZE,
  type ModelEstimates,
  observedDays,
  type Sample,
  SAMPLE_DAYS,
  sampleFor,
} from './estimates.js';
export { HABIT_KINDS, type HabitKind, isPaperKind, STRATEGY_KINDS, type StrategyKind } from './kinds.js';
export { modelOf, paperPlan } from './paper-course.js';
export { planCourse } from './plan-course.js';
