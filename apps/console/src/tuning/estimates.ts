import { advisories } from '#libs/phrases';
import type { GroupStatus } from '../api/types';
import { days, figure } from '../ui/format';

export function describeEstimates(estimates: GroupStatus['estimates']): string {
  const { arrivalsPerDay, meanSeverity, arrivalsSource, severitySource, sampleSize, sampleDays } = estimates;
  const sources = {
    fixed: 'fixed by hand',
    estimated: `from ${advisories(sampleSize)} in ${days(Math.round(sampleDays))}`,
    default: 'a default, for want of history',
  };
  const arrivalsNote = arrivalsSource === severitySource ? '' : ` (${sources[arrivalsSource]})`;
  return (
    `Advisories arrive at ${figure(arrivalsPerDay)} a day${arrivalsNote}, and on average each costs ` +
    `${figure(meanSeverity)} for every day that it waits (${sources[severitySource]}).`
  );
}
