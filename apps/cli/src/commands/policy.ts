import type { Command } from 'commander';
import { Refusal } from '#libs/errors';
import { amount, percent } from '#libs/phrases';
import { type Comparison, comparePolicies, InvalidModelError, type Model, POLICY_KINDS } from '#libs/policy';
import { flagOf, toNumber, withCostOptions } from '../options.js';
import { print } from '../terminal/output.js';
import { table } from '../terminal/table.js';
import { describeThresholds } from '../views/thresholds.js';

export function addPolicyCommand(program: Command): void {
  withCostOptions(program.command('policy'), true)
    .description('compare the five policies at their optimum')
    .requiredOption('--arrivals-per-day <rate>', 'how many patches arrive a day', toNumber)
    .requiredOption('--mean-severity <money>', 'what the average unapplied patch costs a day', toNumber)
    .action((model: Model) => {
      const comparison = compare(model);
      print({ model, ...comparison }, describe(comparison));
    });
}

function compare(model: Model): Comparison {
  try {
    return comparePolicies(model);
  } catch (error) {
    if (!(error instanceof InvalidModelError)) throw error;
    throw new Refusal('invalid', `${flagOf(error.field)} must be ${error.allowed}.`);
  }
}

function describe({ policies, winner, reason, notes }: Comparison): string[] {
  const rows = POLICY_KINDS.map((kind) => ({ kind, ...policies[kind] }));
  const cheapest = policies[winner].costPerDay;
  const sideBySide = table(rows, {
    POLICY: ({ kind }) => kind,
    'COST A DAY': ({ costPerDay }) => costPerDay,
    'COST A YEAR': ({ costPerDay }) => costPerDay * 365,
    'OVER BEST': ({ kind, costPerDay }) =>
      kind === winner ? 'best' : `+${percent(Math.max(0, costPerDay / cheapest - 1))}`,
    'MEAN CYCLE': ({ cycleDays }) => `${amount(cycleDays)} days`,
    UNPLANNED: ({ unplannedShare }) => percent(unplannedShare),
    'RUNS A CYCLE': ({ thresholds }) => describeThresholds(thresholds),
  });
  return [sideBySide, '', reason, ...notes];
}
