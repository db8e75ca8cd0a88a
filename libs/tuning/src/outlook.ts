// What the paper's model says of one set of costs, shaped for charts.
import { z } from 'zod';
import {
  breakEvenDisruption,
  comparePolicies,
  type Model,
  planAt,
  POLICY_KINDS,
  type PolicyKind,
  type Thresholds,
} from '#libs/policy';

const CURVE_POINTS = 41;
/** A curve runs from this fraction of its middle to its inverse. */
const CURVE_SPAN = 1 / 4;
const BOUNDARY_SPAN = 1 / 100;

const threshold = z.number().nullish();

export const modelOutlookSchema = z.object({
  model: z.object({
    setupCost: z.number(),
    disruptionCost: z.number(),
    arrivalsPerDay: z.number(),
    meanSeverity: z.number(),
  }),
  policies: z
    .array(
      z.object({
        kind: z.enum(POLICY_KINDS),
        thresholds: z.object({ count: threshold, days: threshold, severity: threshold, single: threshold }),
        costPerDay: z.number(),
        cycleDays: z.number(),
        unplannedShare: z.number(),
      }),
    )
    .describe("Each of the paper's policies at its optimum."),
  winner: z.enum(POLICY_KINDS),
  reason: z.string(),
  notes: z.array(z.string()),
  curves: z
    .object({
      byDays: z.array(z.object({ days: z.number(), time: z.number(), hybrid: z.number() })),
      bySeverity: z.array(z.object({ severity: z.number(), total: z.number(), hybrid: z.number() })),
    })
    .describe('The cost per day as one threshold moves. The hybrid keeps its other one at the optimum.'),
  boundary: z
    .object({
      points: z.array(z.object({ setupCost: z.number(), disruptionCost: z.number() })),
      breakEven: z.number().describe("The disruption cost on the boundary at the model's setup cost."),
      side: z.enum(['time', 'total']),
    })
    .describe('Above these disruption costs the time policy beats the total policy.'),
});
export type ModelOutlook = z.infer<typeof modelOutlookSchema>;

export function outlookOf(model: Model): ModelOutlook {
  const { policies, ...verdict } = comparePolicies(model);
  const cost = (kind: PolicyKind, moved: Thresholds): number =>
    planAt(kind, model, { ...policies[kind].thresholds, ...moved }).costPerDay;
  const breakEven = breakEvenDisruption(model);
  return {
    model,
    policies: POLICY_KINDS.map((kind) => ({ kind, ...policies[kind] })),
    ...verdict,
    curves: {
      byDays: around(policies.time.thresholds.days ?? 1, CURVE_SPAN).map((days) => ({
        days,
        time: cost('time', { days }),
        hybrid: cost('hybrid', { days }),
      })),
      bySeverity: around(policies.total.thresholds.severity ?? 1, CURVE_SPAN).map((severity) => ({
        severity,
        total: cost('total', { severity }),
        hybrid: cost('hybrid', { severity }),
      })),
    },
    boundary: {
      points: around(model.setupCost, BOUNDARY_SPAN).map((setupCost) => ({
        setupCost,
        disruptionCost: breakEvenDisruption({ ...model, setupCost }),
      })),
      breakEven,
      side: model.disruptionCost > breakEven ? 'time' : 'total',
    },
  };
}

/** Evenly spaced on a logarithmic scale, with `middle` in the middle. */
function around(middle: number, span: number): number[] {
  return Array.from(
    { length: CURVE_POINTS },
    (_, index) => middle * span ** (1 - (2 * index) / (CURVE_POINTS - 1)),
  );
}
