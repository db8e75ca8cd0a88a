import { optimalPlan, POLICY_KINDS } from '#libs/policy';
import { STRATEGY_KINDS } from '#libs/strategy';
import {
  arrival,
  DAY,
  HOUR,
  nthWeekday,
  poissonStream,
  SATURDAY_NIGHTS,
  shown,
  uniforms,
  utc,
  vendorStream,
} from '../../strategy/src/fixtures/streams.js';
import { hindsight, replay, type ReplayInput } from './index.js';

const from = utc('2027-01-01T00:00');
const day = (days: number) => from + days * DAY;
const over = (days: number, arrivals: ReplayInput['arrivals'], changes: Partial<ReplayInput> = {}) => ({
  arrivals,
  from,
  to: day(days),
  costs: { setup: 100, disruption: 30 },
  ...changes,
});
const cyclesOf = ({ log }: ReturnType<typeof replay>) =>
  log.map(({ at, trigger }) => `${shown(at)} ${trigger}`);

describe('replay', () => {
  it('takes a batch at the very instant, skips an empty date, and runs nothing at the end', () => {
    const arrivals = [arrival(day(-1), 99), arrival(day(2), 2), arrival(day(7), 50), arrival(day(18), 3)];
    expect(replay('weekly', over(21, arrivals))).toEqual({
      cost: 119,
      setupCost: 100,
      disruptionCost: 0,
      exposureCost: 2 * 5 + 3 * 3,
      cycles: 1,
      unplanned: 0,
      meanDaysToPatch: 2.5,
      worstDaysToPatch: 5,
      log: [{ at: day(7), trigger: 'time', planned: true, count: 2, severity: 52 }],
    });
  });

  it('takes one decision for a batch, and charges a disruption for an early cycle', () => {
    const batch = [arrival(day(1), 9), arrival(day(1), 9), arrival(day(1), 9)];
    const result = replay('total', over(5, batch, { pins: { severity: 10 } }));
    expect(result).toMatchObject({ cost: 130, unplanned: 1, log: [{ count: 3, trigger: 'severity' }] });
  });

  it.each([
    ['wait', '2027-01-09T22:00 emergency'],
    ['run', '2027-01-05T00:00 emergency'],
  ] as const)('with outsideWindow %s runs %s', (outsideWindow, expected) => {
    const input = over(30, [arrival(day(4), 1, true)], { calendar: SATURDAY_NIGHTS, outsideWindow });
    expect(cyclesOf(replay('monthly-critical', input))).toEqual([expected]);
  });

  it('meets a deadline with the lead time', () => {
    const input = over(30, [{ ...arrival(day(1), 1), deadline: day(4) }], { leadMs: 4 * HOUR });
    expect(cyclesOf(replay('monthly', input))).toEqual(['2027-01-04T20:00 deadline']);
  });

  it('leaves a soaking advisory for the next cycle, and charges it from its release', () => {
    const result = replay('weekly', over(20, [{ ...arrival(day(6), 1), soakUntil: day(8) }]));
    expect([cyclesOf(result), result.exposureCost]).toEqual([['2027-01-15T00:00 time'], 8]);
  });

  const vendor = vendorStream(day(-300), day(180), nthWeekday(2, 2));
  const costs = { setup: 1500, disruption: 400 };

  it.each(STRATEGY_KINDS)('%s takes no decision from the future', (kind) => {
    const before = replay(kind, over(120, vendor, { costs })).log;
    const cut = before[1]!.at;
    const otherFuture = poissonStream(3, cut + 1, day(120), 3, 60);
    const after = replay(
      kind,
      over(120, [...vendor.filter(({ at }) => at <= cut), ...otherFuture], { costs }),
    ).log;
    expect(after.slice(0, 2)).toEqual(before.slice(0, 2));
    expect(after).not.toEqual(before);
  });

  it('finds adaptive near hindsight, and the hybrid far off, for a vendor with a rhythm', () => {
    const input = over(180, vendor, { costs: { setup: 4000, disruption: 4000 } });
    const best = hindsight(input).cost;
    expect(replay('adaptive', input).cost / best).toBeLessThan(1.05);
    expect(replay('hybrid', input).cost / best).toBeGreaterThan(1.5);
  });
});

describe('on Poisson arrivals with exponential severities', () => {
  const DAYS = 8000;
  const arrivals = poissonStream(2015, day(-730), day(DAYS));
  const fixed = { arrivalsPerDay: 2, meanSeverity: 20 };

  it.each(POLICY_KINDS)('%s costs what its formula says', (kind) => {
    const { cost } = replay(kind, over(DAYS, arrivals, { costs: { setup: 400, disruption: 100 }, fixed }));
    const { costPerDay } = optimalPlan(kind, { setupCost: 400, disruptionCost: 100, ...fixed });
    // About three standard errors: a cycle of `emergency` varies far more than the others.
    expect(Math.abs(cost / DAYS / costPerDay - 1)).toBeLessThan(kind === 'emergency' ? 0.06 : 0.025);
  });

  it.each([400, 4000])('adaptive is within 1%% of the hybrid at a disruption cost of %d', (disruption) => {
    const input = over(1500, arrivals, { costs: { setup: 4000, disruption } });
    expect(replay('adaptive', input).cost / replay('hybrid', input).cost).toBeLessThan(1.01);
  });
});

describe('hindsight', () => {
  it.each([1, 2, 3, 4, 5])('is the cheapest of every schedule, seed %d', (seed) => {
    const uniform = uniforms(seed * 1_000_003);
    const arrivals = Array.from({ length: 12 }, () =>
      arrival(day(Math.floor(10 * uniform())), 60 * uniform()),
    );
    const everyCost = Array.from({ length: 2 ** 10 }, (_, choice) => {
      const days = [...Array(10).keys()].filter((index) => (choice >> index) & 1).map(day);
      const waitOf = (at: number) => ((days.find((cycle) => cycle >= at) ?? day(11)) - at) / DAY;
      return arrivals.reduce((cost, { at, severity }) => cost + severity * waitOf(at), 100 * days.length);
    });
    expect(hindsight(over(11, arrivals)).cost).toBeCloseTo(Math.min(...everyCost), 6);
  });

  it('costs nothing for an empty history', () => {
    expect(hindsight(over(10, []))).toMatchObject({ cost: 0, cycles: 0, meanDaysToPatch: null });
  });
});
