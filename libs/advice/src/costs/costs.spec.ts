import { optimalPlan } from '#libs/policy';
import { habitSchema, impliedCosts } from './implied.js';
import { effortsSchema, itemiseCosts } from './itemised.js';

describe('costs implied by a habit', () => {
  const stream = { arrivalsPerDay: 2, meanSeverity: 20 };

  it.each([
    [4000, 400, 2, 20],
    [300, 300, 0.2, 15],
    [20_000, 150, 8, 40],
    [50, 20, 1, 5],
  ])(
    'recovers %d and %d from their own optimum',
    (setupCost, disruptionCost, arrivalsPerDay, meanSeverity) => {
      const plan = optimalPlan('hybrid', { setupCost, disruptionCost, arrivalsPerDay, meanSeverity });
      const { costs, disruptionIsMinimum } = impliedCosts({
        everyDays: plan.thresholds.days!,
        emergenciesPerYear: (365 * plan.unplannedShare) / plan.cycleDays,
        arrivalsPerDay,
        meanSeverity,
      });
      expect(costs.setup / setupCost).toBeCloseTo(1, 3);
      expect(costs.disruption / disruptionCost).toBeCloseTo(1, 3);
      expect(disruptionIsMinimum).toBe(false);
    },
  );

  it('reads no emergencies as the time policy, with a floor under the disruption cost', () => {
    const none = impliedCosts({ ...stream, everyDays: 30, emergenciesPerYear: 0 });
    expect(none.costs.setup / ((2 * 20 * 30 ** 2) / 2)).toBeCloseTo(1, 2);
    expect(none.disruptionIsMinimum).toBe(true);
    const some = impliedCosts({ ...stream, everyDays: 30, emergenciesPerYear: 2 });
    expect(some.costs.disruption).toBeLessThan(none.costs.disruption);
  });

  it('refuses more emergencies than there are patches', () => {
    const habit = { everyDays: 30, emergenciesPerYear: 100, arrivalsPerDay: 0.1, meanSeverity: 20 };
    expect(() => impliedCosts(habitSchema.parse(habit))).toThrow('No costs make');
  });
});

describe('itemised costs', () => {
  const itemise = (efforts: object) => itemiseCosts(effortsSchema.parse(efforts));
  const planned = { hours: 10, hourlyRate: 80, downtimeHours: 2, downtimeCostPerHour: 100, otherCost: 50 };

  it('charges as disruption only what an emergency adds', () => {
    const unplanned = { hourlyRate: 120, hours: undefined, failureChance: 0.1, failureCost: 5000 };
    expect(itemise({ planned, unplanned }).costs).toEqual({ setup: 1050, disruption: 900 });
  });

  it.each([
    [{ planned: {} }, 'must cost something'],
    [{ planned: { hours: 3, otherCost: 1 } }, 'hourly rate'],
    [{ planned, unplanned: { hours: 1 } }, 'cannot cost less'],
    [{ planned: { ...planned, failureChance: 5 } }, 'probability'],
  ])('refuses %j', (efforts, cause) => {
    expect(() => itemise(efforts)).toThrow(cause);
  });
});
