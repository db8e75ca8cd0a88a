import { expectNear } from './fixtures/expect-near.js';
import { unitModel, WORKED_EXAMPLE } from './fixtures/models.js';
import { REFERENCE_OPTIMA } from './fixtures/reference-optima.js';
import {
  InvalidModelError,
  MODEL_LIMITS,
  optimalPlan,
  planAt,
  POLICY_KINDS,
  THRESHOLD_NAMES,
} from './index.js';
import { dormantThresholds } from './plan.js';

describe('optimalPlan', () => {
  it.each(REFERENCE_OPTIMA)('matches the reference at [c_s, c_d] = $costs', (reference) => {
    const model = unitModel(reference.costs[0], reference.costs[1]);
    for (const kind of ['patch', 'time', 'total', 'emergency'] as const) {
      const plan = optimalPlan(kind, model);
      expectNear(plan.thresholds[THRESHOLD_NAMES[kind][0]!], reference[kind][0], 1e-8);
      expectNear(plan.costPerDay, reference[kind][1], 1e-8);
    }
    const [days, severity, cost, cycleDays, unplannedShare] = reference.hybrid;
    const hybrid = optimalPlan('hybrid', model);
    expectNear(hybrid.thresholds.days, days, 1e-8);
    expectNear(hybrid.thresholds.severity, severity, 1e-8);
    expectNear(hybrid.costPerDay, cost, 1e-8);
    expectNear(hybrid.cycleDays, cycleDays, 1e-8);
    expect(hybrid.unplannedShare).toBeCloseTo(unplannedShare, 9);
  });

  it('solves the worked example in days and money', () => {
    const plan = optimalPlan('hybrid', WORKED_EXAMPLE);
    expect(plan.thresholds.days).toBeCloseTo(14.5009, 4);
    expect(plan.thresholds.severity).toBeCloseTo(744.185, 3);
    expect(plan.costPerDay).toBeCloseTo(565.139, 3);
    expect(plan.unplannedShare).toBeCloseTo(0.1418, 4);
  });

  it('makes the hybrid exactly total when disruptions are free', () => {
    const model = { ...WORKED_EXAMPLE, disruptionCost: 0 };
    const total = optimalPlan('total', model);
    expect(optimalPlan('hybrid', model)).toEqual({
      ...total,
      thresholds: { days: null, ...total.thresholds },
    });
  });

  it('keeps its digits when costs are tiny', () => {
    const model = unitModel(1e-15, 0);
    expect(optimalPlan('patch', model).thresholds).toEqual({ count: 1 });
    expectNear(optimalPlan('total', model).thresholds.severity, 1e-15, 1e-12);
    expectNear(optimalPlan('emergency', model).thresholds.single, 1e-15, 1e-12);
  });

  it('stays finite, and the hybrid cheapest, at every corner of the accepted inputs', () => {
    const corners = Object.entries(MODEL_LIMITS).reduce(
      (models, [field, { min, max }]) =>
        models.flatMap((model) => [min, 1, max].map((value) => ({ ...model, [field]: value }))),
      [WORKED_EXAMPLE],
    );
    for (const model of corners) {
      const hybrid = optimalPlan('hybrid', model);
      for (const kind of POLICY_KINDS) {
        const { costPerDay, cycleDays, thresholds } = optimalPlan(kind, model);
        const numbers = [
          costPerDay,
          cycleDays,
          ...Object.values(thresholds).filter((value) => value !== null),
        ];
        expect(numbers.filter((value) => !(value > 0 && value < Infinity))).toEqual([]);
        expect(Object.keys(thresholds)).toEqual(THRESHOLD_NAMES[kind]);
        expect(hybrid.costPerDay).toBeLessThanOrEqual(costPerDay * (1 + 1e-9));
      }
    }
  });

  it.each([
    ['setupCost', 0, 'setupCost must be a number from 1e-18 to 1e+18, not 0'],
    ['disruptionCost', -1, 'disruptionCost must be a number from 0 to 1e+18, not -1'],
    ['arrivalsPerDay', NaN, 'arrivalsPerDay must be a number from 1e-18 to 1e+18, not NaN'],
    ['meanSeverity', 2e18, 'meanSeverity must be a number from 1e-18 to 1e+18, not 2000000000000000000'],
  ])('refuses %s = %d', (field, value, message) => {
    const solve = () => optimalPlan('time', { ...WORKED_EXAMPLE, [field]: value });
    expect(solve).toThrow(InvalidModelError);
    expect(solve).toThrow(message);
  });
});

describe('planAt', () => {
  it('prices a monthly calendar', () => {
    // One setup in 30 days, and on average 15 days' worth of patches pending.
    expectNear(planAt('time', WORKED_EXAMPLE, { days: 30 }).costPerDay, 4000 / 30 + 15 * 2 * 20, 1e-12);
  });

  it('rounds a count up, as decide does', () => {
    expect(planAt('patch', WORKED_EXAMPLE, { count: 2.1 }).cycleDays).toBe(1.5);
  });

  it.each([
    ['patch', { count: 0 }],
    ['total', { severity: 0 }],
    ['emergency', { single: 0 }],
    ['hybrid', { days: 36500, severity: 0 }],
  ] as const)('pays for a cycle on every arrival with %s at %j', (kind, thresholds) => {
    expectNear(planAt(kind, WORKED_EXAMPLE, thresholds).costPerDay, 2 * 4400, 1e-12);
  });

  it.each([
    ['time', { days: 1e-5, severity: 1e12 }],
    ['time', { days: 36500, severity: 1e12 }],
    ['time', { days: 7, severity: null }],
    ['total', { days: 36500, severity: 500 }],
    ['total', { days: 1e200, severity: 1e12 }],
    ['total', { severity: 500 }],
  ] as const)('prices a hybrid as %s at %j', (kind, thresholds) => {
    const expected = planAt(kind, WORKED_EXAMPLE, thresholds);
    const hybrid = planAt('hybrid', WORKED_EXAMPLE, thresholds);
    expectNear(hybrid.costPerDay, expected.costPerDay, 1e-12);
    expectNear(hybrid.cycleDays, expected.cycleDays, 1e-12);
    expect(hybrid.unplannedShare).toBe(expected.unplannedShare);
  });

  it('prices any pair of hybrid thresholds', () => {
    const values = [1e-290, 1e-30, 1e-5, 1, 4, 36500, 1e12, 1e12 + 1e6, 1e30, 1e200, 1e300];
    for (const days of values) {
      for (const severity of [0, ...values, Number.MAX_VALUE]) {
        const plan = planAt('hybrid', unitModel(100, 10), { days, severity });
        const shorterRule = Math.min(days, severity + 1);
        expect(Number.isFinite(plan.costPerDay)).toBe(true);
        expect(plan.cycleDays).toBeLessThanOrEqual(shorterRule * (1 + 1e-9));
        expect(plan.cycleDays).toBeGreaterThan(shorterRule / 2);
        expect(plan.unplannedShare).toBeGreaterThanOrEqual(0);
        expect(plan.unplannedShare).toBeLessThanOrEqual(1);
      }
    }
  });

  it('overflows to Infinity, never to NaN', () => {
    expect(planAt('emergency', WORKED_EXAMPLE, { single: 1e12 }).costPerDay).toBe(Infinity);
    expect(planAt('hybrid', WORKED_EXAMPLE, { days: 5e-324, severity: 0 }).costPerDay).not.toBeNaN();
  });

  it.each(POLICY_KINDS)('gives %s an unbounded cost when nothing ever fires', (kind) => {
    expect(planAt(kind, WORKED_EXAMPLE, {})).toMatchObject({ costPerDay: Infinity, cycleDays: Infinity });
  });

  it("returns the policy's own thresholds untouched and drops the rest", () => {
    const plan = planAt('hybrid', WORKED_EXAMPLE, { days: 0.1, count: 3 });
    expect(plan.thresholds).toStrictEqual({ days: 0.1, severity: null });
  });

  it.each([
    [{ days: 0 }, 'days must be above 0, or null, not 0'],
    [{ severity: -1 }, 'severity must be 0 or more, or null, not -1'],
    [{ severity: NaN }, 'severity must be 0 or more, or null, not NaN'],
  ])('refuses %p', (thresholds, message) => {
    expect(() => planAt('hybrid', WORKED_EXAMPLE, thresholds)).toThrow(message);
  });
});

describe('dormantThresholds', () => {
  it.each([
    ['hybrid', 0.5, 0, ['days']],
    ['hybrid', 0.5, 0.05, ['days']],
    ['hybrid', 0.1, 0.112, []],
    ['hybrid', 0.1, 2.24, []],
    ['hybrid', 0.5, 5, ['severity']],
    ['time', 0.5, 5, []],
    ['total', 0.5, 5, []],
  ] as const)('for %s at c_s = %d, c_d = %d is %j', (kind, setup, disruption, expected) => {
    expect(dormantThresholds(optimalPlan(kind, unitModel(setup, disruption)))).toEqual(expected);
  });
});
