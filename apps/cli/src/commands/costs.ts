import type { Command } from 'commander';
import type { ImpliedCosts, ItemisedCosts } from '#libs/advice';
import { Refusal } from '#libs/errors';
import type { GroupStatus } from '#libs/groups';
import { amount } from '#libs/phrases';
import { connect, route } from '../client.js';
import { flagOf, toNumber } from '../options.js';
import { print } from '../terminal/output.js';
import { table } from '../terminal/table.js';
import { parseFlags } from '../validation.js';

interface Stream {
  arrivalsPerDay?: number;
  meanSeverity?: number;
}

interface HabitOptions extends Stream {
  group?: string;
}

const EFFORTS = {
  hours: ['<hours>', 'of all the people involved, with testing and paperwork'],
  hourlyRate: ['<money>', 'what one of those hours costs'],
  downtimeHours: ['<hours>', 'for which the service is down'],
  downtimeCostPerHour: ['<money>', 'what one of those hours costs'],
  failureChance: ['<probability>', 'that the cycle breaks something, from 0 to 1'],
  failureCost: ['<money>', 'of putting that right'],
  otherCost: ['<money>', 'anything else'],
} as const;

export function addCostCommands(program: Command): void {
  const costs = program.command('costs').description('work out the setup and disruption costs');
  costs
    .command('implied')
    .description('backwards: the costs under which your present habit is the best plan')
    .requiredOption('--every-days <days>', 'how often you patch as planned', toNumber)
    .requiredOption('--emergencies-per-year <count>', 'how many unplanned cycles you accept', toNumber)
    .option('--arrivals-per-day <rate>', 'how many patches arrive a day', toNumber)
    .option('--mean-severity <money>', 'what the average unapplied patch costs a day', toNumber)
    .option('--group <name>', "take those two from a group's estimates, which needs a server")
    .action(async ({ group, ...given }: HabitOptions) => {
      const { habitSchema, impliedCosts } = await import('#libs/advice');
      const result = impliedCosts(parseFlags(habitSchema, { ...given, ...(await streamOf(given, group)) }));
      print(result, [result.explanation, '', asFlags(result)]);
    });

  const itemised = costs
    .command('itemised')
    .alias('itemized')
    .description('forwards: from hours, rates and downtime');
  itemised.optionsGroup('One planned cycle:');
  for (const [name, [unit, meaning]] of Object.entries(EFFORTS)) {
    itemised.option(`${flagOf(name)} ${unit}`, meaning, toNumber);
  }
  itemised.optionsGroup('One unplanned cycle, where it differs:');
  for (const [name, [unit]] of Object.entries(EFFORTS)) {
    itemised.option(`${flagOf(unplannedOf(name))} ${unit}`, 'in all, not on top', toNumber);
  }
  itemised.action(async (given: Record<string, number | undefined>) => {
    const { effortsSchema, itemiseCosts } = await import('#libs/advice');
    const effortBy = (keyOf: (name: string) => string): object =>
      Object.fromEntries(Object.keys(EFFORTS).map((name) => [name, given[keyOf(name)]]));
    const efforts = {
      planned: effortBy((name) => name),
      unplanned: effortBy(unplannedOf),
    };
    const result = itemiseCosts(parseFlags(effortsSchema, efforts));
    print(result, [describeItems(result), '', asFlags(result)]);
  });
}

function unplannedOf(name: string): string {
  return `unplanned${name.charAt(0).toUpperCase()}${name.slice(1)}`;
}

async function streamOf(
  { arrivalsPerDay, meanSeverity }: Stream,
  group: string | undefined,
): Promise<Stream> {
  if (arrivalsPerDay !== undefined && meanSeverity !== undefined) return { arrivalsPerDay, meanSeverity };
  if (!group) {
    throw new Refusal(
      'invalid',
      'Give --arrivals-per-day and --mean-severity, or --group. `patchtide advise` measures both for a file.',
    );
  }
  const { estimates } = await connect().get<GroupStatus>(route`/groups/${group}/status`);
  if ([estimates.arrivalsSource, estimates.severitySource].includes('default')) {
    throw new Refusal('conflict', `Group ${group} has too little history to estimate from.`);
  }
  return {
    arrivalsPerDay: arrivalsPerDay ?? estimates.arrivalsPerDay,
    meanSeverity: meanSeverity ?? estimates.meanSeverity,
  };
}

function describeItems({ planned, unplanned }: ItemisedCosts): string {
  return table(Object.keys(planned) as (keyof typeof planned)[], {
    ITEM: (item) => item,
    PLANNED: (item) => planned[item],
    UNPLANNED: (item) => unplanned[item],
  });
}

function asFlags({ costs }: ImpliedCosts | ItemisedCosts): string {
  const plain = (cost: number): string => amount(cost).replaceAll(',', '');
  return `Use: --setup-cost ${plain(costs.setup)} --disruption-cost ${plain(costs.disruption)}`;
}
