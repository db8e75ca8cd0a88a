import { z } from 'zod';
import { timeSchema } from '#libs/fields';

const WAIT_CAUSES = [
  'unknown-to-group',
  'policy',
  'soak',
  'window',
  'freeze',
  'pause',
  'hold',
  'other-cycle',
  'exclusion',
  'approval',
  'queue',
  'person',
  'run',
] as const;
export type WaitCause = (typeof WAIT_CAUSES)[number];

const waitSchema = z.object({
  from: timeSchema,
  to: timeSchema,
  days: z.number(),
  cause: z.enum(WAIT_CAUSES),
  reason: z.string(),
  seq: z.int().nullable().describe('The last audit entry that shows it.'),
});
export type Wait = z.infer<typeof waitSchema>;

export const storySchema = z
  .object({
    advisory: z.string(),
    group: z.string(),
    title: z.string().nullable(),
    state: z.enum(['never-pending', 'pending', 'patched', 'verified', 'dropped']),
    summary: z.string(),
    waitedDays: z.number().nullable().describe('From its release until it was resolved, or until now.'),
    dueAt: timeSchema.nullable(),
    waits: z.array(waitSchema).describe('Where that time went, in order and without gaps.'),
    events: z.array(
      z.object({ at: timeSchema, kind: z.string(), message: z.string(), seq: z.int().nullable() }),
    ),
  })
  .meta({ id: 'AdvisoryStory' });
export type Story = z.infer<typeof storySchema>;
