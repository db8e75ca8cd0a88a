// Backwards: the costs under which a team's present habit is the optimal hybrid policy.
import { z } from 'zod';
import { Refusal } from '#libs/errors';
import { amount, counted } from '#libs/phrases';
import { optimalPlan, type Plan, planAt } from '#libs/policy';

export const habitSchema = z.strictObject({
  everyDays: z.number().min(0.1).max(730).describe('The days from one cycle to the next planned one.'),
  emergenciesPerYear: z.number().min(0, 'must not be negative').max(365),
  arrivalsPerDay: z.number().min(0.001).max(1000),
  meanSeverity: z.number().min(1e-6).max(1e9).describe('What the average unapplied patch costs a day.'),
});
export type Habit = z.infer<typeof habitSchema>;

export const impliedCostsSchema = z.object({
  habit: habitSchema,
  costs: z.object({ setup: z.number(), disruption: z.number() }),
  disruptionIsMinimum: z.boolean().describe('With next to no emergencies, any higher cost fits as well.'),
  thresholds: z.object({ days: z.number(), severity: z.number() }),
  explanation: z.string(),
});
export type ImpliedCosts = z.infer<typeof impliedCostsSchema>;
type Limits = ImpliedCosts['thresholds'];

/** Each of these a day. The whole cost is setup × cycles + disruption × emergencies + exposure. */
interface Rates {
  cycles: number;
  emergencies: number;
  exposure: number;
}

// No finite cost rules emergencies out, so "none" is read as one in a century.
const FEWEST_EMERGENCIES_PER_YEAR = 0.01;
const BISECTIONS = 60;
const RELATIVE_STEP = 1e-5;
const TOLERANCE = 0.01;

export function impliedCosts(habit: Habit): ImpliedCosts {
  const { everyDays, arrivalsPerDay, meanSeverity } = habit;
  const perYear = Math.max(habit.emergenciesPerYear, FEWEST_EMERGENCIES_PER_YEAR);
  const thresholds = { days: everyDays, severity: thresholdFor(habit, perYear / 365) };

  // At an optimum the cost is level along both thresholds: two equations, linear in the two costs.
  const byDays = slopes(habit, thresholds, 'days');
  const bySeverity = slopes(habit, thresholds, 'severity');
  const determinant = byDays.cycles * bySeverity.emergencies - byDays.emergencies * bySeverity.cycles;
  const setup =
    (byDays.emergencies * bySeverity.exposure - byDays.exposure * bySeverity.emergencies) / determinant;
  const disruption =
    (byDays.exposure * bySeverity.cycles - byDays.cycles * bySeverity.exposure) / determinant;

  const model = { setupCost: setup, disruptionCost: disruption, arrivalsPerDay, meanSeverity };
  const isInRange = [setup, disruption].every((cost) => cost > 1e-9 && cost < 1e15);
  const described = `a cycle every ${counted(everyDays, 'day')} with ${counted(habit.emergenciesPerYear, 'emergency', 'emergencies')} a year`;
  if (!isInRange || !isSamePlan(optimalPlan('hybrid', model), thresholds)) {
    throw new Refusal(
      'invalid',
      `No costs make ${described} the best plan at ${amount(arrivalsPerDay)} arrivals a day. ` +
        'With so many emergencies the planned date hardly matters: try fewer, or a shorter interval.',
    );
  }

  const disruptionIsMinimum = perYear > habit.emergenciesPerYear;
  const explanation =
    `With steady random arrivals, ${described} is the best plan if a cycle costs ${amount(setup)} and an ` +
    `emergency ${disruptionIsMinimum ? 'at least ' : ''}${amount(disruption)} more. ` +
    'Releases in bursts cause more emergencies at the same costs, so check them with a backtest.';
  return { habit, costs: { setup, disruption }, disruptionIsMinimum, thresholds, explanation };
}

function ratesAt({ arrivalsPerDay, meanSeverity }: Habit, thresholds: Limits): Rates {
  // With cycles all but free, what is left of the cost is exposure.
  const model = { setupCost: 1e-18, disruptionCost: 0, arrivalsPerDay, meanSeverity };
  const { costPerDay, cycleDays, unplannedShare } = planAt('hybrid', model, thresholds);
  return { cycles: 1 / cycleDays, emergencies: unplannedShare / cycleDays, exposure: costPerDay };
}

/** Emergencies only get rarer as the threshold rises. */
function thresholdFor(habit: Habit, emergenciesPerDay: number): number {
  let low = 0;
  let high = habit.meanSeverity * (2 * habit.arrivalsPerDay * habit.everyDays + 100);
  for (let step = 0; step < BISECTIONS; step++) {
    const severity = (low + high) / 2;
    if (ratesAt(habit, { days: habit.everyDays, severity }).emergencies > emergenciesPerDay) low = severity;
    else high = severity;
  }
  return high;
}

/** Up to a common factor, which cancels. */
function slopes(habit: Habit, thresholds: Limits, name: keyof Limits): Rates {
  const above = ratesAt(habit, { ...thresholds, [name]: thresholds[name] * (1 + RELATIVE_STEP) });
  const below = ratesAt(habit, { ...thresholds, [name]: thresholds[name] * (1 - RELATIVE_STEP) });
  return {
    cycles: above.cycles - below.cycles,
    emergencies: above.emergencies - below.emergencies,
    exposure: above.exposure - below.exposure,
  };
}

function isSamePlan({ thresholds: found }: Plan, wanted: Limits): boolean {
  return (['days', 'severity'] as const).every(
    (name) => Math.abs((found[name] ?? Infinity) / wanted[name] - 1) < TOLERANCE,
  );
}
