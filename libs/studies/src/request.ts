import { z } from 'zod';
import { seedSchema } from '#libs/advice';
import { periodRequestSchema } from '#libs/backtest';
import { groupChangeSchema, termsSchema } from '#libs/groups';

const { setup, disruption } = termsSchema.shape.costs.shape;

function fromQuery(schema: z.ZodNumber): z.ZodOptional<z.ZodType<number>> {
  // An empty value would otherwise pass for 0.
  const toNumber = (text: unknown): unknown =>
    typeof text === 'string' && text.trim() ? Number(text) : text;
  return z.preprocess(toNumber, schema).describe("Tried in place of the group's own.").optional();
}

export const backtestQuerySchema = periodRequestSchema.extend({
  setupCost: fromQuery(setup),
  disruptionCost: fromQuery(disruption),
});
export type BacktestQuery = z.infer<typeof backtestQuerySchema>;

export const adviceQuerySchema = backtestQuerySchema.extend({ seed: seedSchema });
export type AdviceQuery = z.infer<typeof adviceQuerySchema>;

export const trialSchema = periodRequestSchema.extend({
  change: groupChangeSchema.describe('Tried on top of the saved settings.'),
});
export type Trial = z.infer<typeof trialSchema>;

/** What a study process is sent. */
export interface Assignment<Query = BacktestQuery & Partial<Trial>> {
  databaseUrl: string;
  group: string;
  now: number;
  query: Query;
}
