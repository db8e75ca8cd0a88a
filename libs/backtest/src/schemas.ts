import { z } from 'zod';
import { timeInputSchema, timeSchema } from '#libs/fields';
import { STRATEGY_KINDS } from '#libs/strategy';

export const periodRequestSchema = z.strictObject({
  from: timeInputSchema
    .optional()
    .describe('Default: three years before `to`, if that leaves history to learn from.'),
  to: timeInputSchema.optional().describe('Not included. Default: now, or the end of a file.'),
});
export type PeriodRequest = z.infer<typeof periodRequestSchema>;

export const policyNameSchema = z.enum(STRATEGY_KINDS);

/** The counts and costs always cover every cycle. */
export const MAX_LOGGED_CYCLES = 2000;

const outcomeSchema = z
  .object({
    cost: z.number(),
    setupCost: z.number(),
    disruptionCost: z.number(),
    exposureCost: z.number(),
    overHindsight: z.number().nullable().describe("Its cost over hindsight's. Null when that is 0."),
    cycles: z.int(),
    unplanned: z.int(),
    meanDaysToPatch: z.number().nullable().describe('Of the patches that a cycle applied in the period.'),
    worstDaysToPatch: z.number().nullable(),
    log: z
      .array(
        z.object({
          at: timeSchema,
          trigger: z.string(),
          planned: z.boolean(),
          count: z.int(),
          severity: z.number(),
        }),
      )
      .describe(`The first ${MAX_LOGGED_CYCLES} cycles.`),
  })
  .meta({ id: 'BacktestOutcome' });
export type Outcome = z.infer<typeof outcomeSchema>;

/** What was replayed. A backtest and advice both begin with it. */
export const headingSchema = z.object({
  subject: z.string(),
  from: timeSchema,
  to: timeSchema,
  costs: z.object({ setup: z.number(), disruption: z.number() }),
  patches: z.int().describe('That arrived in the period.'),
  current: policyNameSchema.nullable().describe("The group's policy. Null for a file."),
  notes: z.array(z.string()).describe('What was left out or assumed.'),
});
export type Heading = z.infer<typeof headingSchema>;

export const backtestSchema = headingSchema.extend({
  cheapest: policyNameSchema,
  hindsight: outcomeSchema,
  policies: z.record(policyNameSchema, outcomeSchema),
  weeklySeverity: z.array(z.number()).describe('What arrived in each seven days, counted from `from`.'),
  heaviest: z
    .array(z.object({ id: z.string(), at: timeSchema, severity: z.number() }))
    .describe('The patches of the period with the highest severity.'),
});
export type Backtest = z.infer<typeof backtestSchema>;
