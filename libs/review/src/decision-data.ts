// What a decision's audit entry holds. Entries are never rewritten, so a new field must be optional here.
import { z } from 'zod';
import { freezeSchema, windowSchema } from '#libs/calendar';
import { timeSchema } from '#libs/fields';
import { STRATEGY_KINDS } from '#libs/strategy';

const threshold = z.number().nullish();
const thresholdsSchema = z.object({
  count: threshold,
  days: threshold,
  severity: threshold,
  single: threshold,
});

export const decisionDataSchema = z.object({
  decidedAt: timeSchema,
  clockStartedAt: timeSchema,
  elapsedDays: z.number(),
  plannedAt: timeSchema.nullable(),
  pendingCount: z.int(),
  cumulativeSeverity: z.number(),
  highestSeverity: z.number(),
  thresholds: thresholdsSchema,
  course: z
    .object({
      thresholds: thresholdsSchema,
      rises: z.array(z.object({ at: z.number(), severity: z.number().nullable() })),
    })
    .nullable(),
  estimates: z.object({ arrivalsPerDay: z.number(), meanSeverity: z.number() }),
  costs: z.object({ setup: z.number(), disruption: z.number() }),
  policy: z.object({ kind: z.enum(STRATEGY_KINDS), thresholds: thresholdsSchema.optional() }),
  windows: z.array(windowSchema),
  freezes: z.array(freezeSchema),
  outsideWindow: z.enum(['wait', 'run']),
  deadline: timeSchema.nullable(),
  deadlineLeadMs: z.number(),
  soakingCount: z.int(),
  soakHours: z.number(),
  heldBy: z.enum(['open-cycle', 'pause', 'hold', 'freeze', 'window']).nullable(),
  rerunDue: z.boolean(),
  trigger: z.string().optional(),
  notBefore: timeSchema.nullish(),
  severities: z.array(z.number()).optional(),
});
export type DecisionData = z.infer<typeof decisionDataSchema>;
