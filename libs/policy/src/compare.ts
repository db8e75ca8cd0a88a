import type { Model } from './model.js';
import { dormantThresholds, optimalPlan, type Plan } from './plan.js';
import { POLICY_KINDS, type PolicyKind } from './thresholds.js';

export interface Comparison {
  policies: Record<PolicyKind, Plan>;
  /** The cheapest policy. When the hybrid only ties with a simpler one, the simpler one wins. */
  winner: PolicyKind;
  reason: string;
  notes: string[];
}

type Plans = Comparison['policies'];
type Rival = 'time' | 'total';

/** Costs closer than this fraction are a tie, so that rounding never picks the winner. */
const TIE = 1e-9;

export function comparePolicies(model: Model): Comparison {
  const policies = Object.fromEntries(POLICY_KINDS.map((kind) => [kind, optimalPlan(kind, model)])) as Plans;
  // Theorem 1 rules out patch and emergency, and Theorem 2 decides between time and total.
  const breakEven = breakEvenDisruption(model);
  const rival = model.disruptionCost > breakEven ? 'time' : 'total';
  const winner = isCheaper(policies.hybrid, policies[rival]) ? 'hybrid' : rival;
  return {
    policies,
    winner,
    reason: winner === 'hybrid' ? whyHybridWins(policies, rival) : whyRivalWins(policies, rival),
    notes: [breakEvenNote(model, breakEven, policies, rival), ...dormancyNotes(policies.hybrid)],
  };
}

/** The time policy beats the total policy exactly when a disruption costs more than this. */
export function breakEvenDisruption({ setupCost, meanSeverity, arrivalsPerDay }: Model): number {
  return Math.sqrt((2 * setupCost * meanSeverity) / arrivalsPerDay);
}

function isCheaper(plan: Plan, other: Plan): boolean {
  return plan.costPerDay < other.costPerDay * (1 - TIE);
}

function whyHybridWins(policies: Plans, rival: Rival): string {
  const { costPerDay, thresholds, unplannedShare } = policies.hybrid;
  // Naming the rarer ending keeps 99.99% from being rounded to 100%.
  const endings =
    unplannedShare <= 0.5
      ? `${percent(unplannedShare)} of cycles are unplanned`
      : `${percent(1 - unplannedShare)} of cycles reach the planned date`;
  return (
    `The hybrid policy wins at ${amount(costPerDay)} a day, ${saving(policies.hybrid, policies[rival])} ` +
    `less than ${rival}, the runner-up. It plans a cycle after ${duration(thresholds.days)} and pays for a ` +
    `disruption only when cumulative severity passes ${amount(thresholds.severity)} first; ${endings}.`
  );
}

function whyRivalWins(policies: Plans, rival: Rival): string {
  const { costPerDay, thresholds } = policies[rival];
  const why =
    rival === 'time'
      ? `a disruption costs too much to be worth it, so plan a cycle every ${duration(thresholds.days)}`
      : `a disruption costs too little to plan around, so patch when cumulative severity passes ${amount(thresholds.severity)}`;
  return (
    `The ${rival} policy wins at ${amount(costPerDay)} a day: ${why}. ` +
    `The hybrid costs the same, and is ${rival} in all but name.`
  );
}

function breakEvenNote(model: Model, breakEven: number, policies: Plans, rival: Rival): string {
  const loser = rival === 'time' ? 'total' : 'time';
  const verdict = isCheaper(policies[rival], policies[loser])
    ? `${rival} costs ${saving(policies[rival], policies[loser])} less than ${loser}`
    : 'the two cost the same';
  return (
    `Time beats total when a disruption costs more than ${amount(breakEven)}. ` +
    `Here it costs ${amount(model.disruptionCost)}, so ${verdict}.`
  );
}

function dormancyNotes(hybrid: Plan): string[] {
  const { days, severity } = hybrid.thresholds;
  return dormantThresholds(hybrid).map((name) => {
    if (name === 'days' && days === null) return 'Disruptions are free, so the hybrid plans no date.';
    const [threshold, exception] =
      name === 'days'
        ? [`time threshold of ${duration(days)}`, 'A long lull in advisories']
        : [`severity threshold of ${amount(severity)}`, 'A burst of advisories'];
    return (
      `The hybrid's ${threshold} will in practice never fire: under the model it ends fewer than one ` +
      `cycle in a billion. ${exception} can still reach it.`
    );
  });
}

function saving(cheaper: Plan, dearer: Plan): string {
  const perDay = dearer.costPerDay - cheaper.costPerDay;
  return `${amount(perDay, 3)} a day (${percent(perDay / dearer.costPerDay)})`;
}

function duration(days: number | null | undefined): string {
  const text = amount(days);
  return text === '1' ? '1 day' : `${text} days`;
}

function percent(share: number): string {
  return `${amount(100 * share, 3)}%`;
}

function amount(threshold: number | null | undefined, digits = 6): string {
  const value = threshold ?? Infinity;
  if (value !== 0 && (value < 1e-6 || value >= 1e15)) return value.toExponential(2);
  return value.toLocaleString('en-US', { maximumSignificantDigits: digits });
}
