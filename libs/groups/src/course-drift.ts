import { amount } from '#libs/phrases';
import type { Standing } from './assessment.js';
import type { Estimates } from './report-schemas.js';

const NOTABLE_RATIO = 1.5;

function severityPerDay({ arrivalsPerDay, meanSeverity }: Estimates): number {
  return arrivalsPerDay * meanSeverity;
}

/** An adaptive course is fixed with its thresholds, so history that is loaded after it was planned goes unused. */
export function staleCourse({ group: { name, course }, estimates }: Standing): string[] {
  if (course?.kind !== 'adaptive') return [];
  const [then, now] = [severityPerDay(course.estimates), severityPerDay(estimates)];
  const hasLearnt = course.estimates.arrivalsSource === 'default' && estimates.arrivalsSource === 'estimated';
  if (!hasLearnt && Math.max(then / now, now / then) < NOTABLE_RATIO) return [];
  return [
    `The announced date and thresholds stand, but they were planned for a severity of ${amount(then)} arriving ` +
      `each day, and the history now shows ${amount(now)}. \`patchtide group replan ${name}\` takes it up.`,
  ];
}
