import { DAY_MS } from '#libs/clock';
import { MODEL_LIMITS } from '#libs/policy';
import { type Arrival, arrivalsBetween } from './arrivals.js';

export interface Sample {
  size: number;
  totalSeverity: number;
  days: number;
}

export interface EstimateSettings {
  /** Figures that the user has fixed. */
  fixed?: { arrivalsPerDay?: number; meanSeverity?: number };
  defaultMeanSeverity?: number;
}

type Source = 'fixed' | 'estimated' | 'default';

export interface ModelEstimates {
  arrivalsPerDay: number;
  arrivalsSource: Source;
  meanSeverity: number;
  severitySource: Source;
}

export const SAMPLE_DAYS = 365;
export const MIN_SAMPLE_SIZE = 10;
export const MIN_SAMPLE_DAYS = 14;
/** Halfway between the default weights of medium and high. */
const DEFAULT_MEAN_SEVERITY = 15;
const DEFAULT_ARRIVALS_PER_DAY = 0.5;

export function isEnough(sample: Sample): boolean {
  return sample.size >= MIN_SAMPLE_SIZE && sample.days >= MIN_SAMPLE_DAYS;
}

/** A feed that reaches back two months says nothing about the ten before. */
export function observedDays(observedFrom: number | null, end: number): number {
  return Math.min(SAMPLE_DAYS, Math.max(0, end - (observedFrom ?? end)) / DAY_MS);
}

/**
 * The year up to the start of the clock, so that a burst cannot raise the very threshold that should
 * catch it. If that holds too little, the year up to now.
 */
export function sampleFor(
  arrivals: Arrival[],
  observedFrom: number | null,
  clockStartedAt: number,
  now: number,
): Sample {
  const atStart = sampleYear(arrivals, observedFrom, clockStartedAt);
  return isEnough(atStart) ? atStart : sampleYear(arrivals, observedFrom, now);
}

function sampleYear(arrivals: Arrival[], observedFrom: number | null, end: number): Sample {
  const year = arrivalsBetween(arrivals, end - SAMPLE_DAYS * DAY_MS, end);
  return {
    size: year.length,
    totalSeverity: year.reduce((total, { severity }) => total + severity, 0),
    days: observedDays(observedFrom, end),
  };
}

export function estimateModel(sample: Sample, settings: EstimateSettings = {}): ModelEstimates {
  const { fixed = {}, defaultMeanSeverity = DEFAULT_MEAN_SEVERITY } = settings;
  const figure = (given: number | undefined, measured: number, fallback: number): [number, Source] => {
    if (given !== undefined) return [given, 'fixed'];
    return isEnough(sample) && measured > 0
      ? [solvable(measured), 'estimated']
      : [solvable(fallback), 'default'];
  };

  const [arrivalsPerDay, arrivalsSource] = figure(
    fixed.arrivalsPerDay,
    sample.size / sample.days,
    DEFAULT_ARRIVALS_PER_DAY,
  );
  const [meanSeverity, severitySource] = figure(
    fixed.meanSeverity,
    sample.totalSeverity / sample.size,
    defaultMeanSeverity,
  );
  return { arrivalsPerDay, arrivalsSource, meanSeverity, severitySource };
}

function solvable(value: number): number {
  const { min, max } = MODEL_LIMITS.meanSeverity;
  return Math.min(max, Math.max(min, value));
}
