// The flags of `group add` and `group set`, and the request that they make.
import { type Command, Option } from 'commander';
import { SEVERITY_MODELS } from '#libs/patches';
import { STRATEGY_KINDS } from '#libs/strategy';
import { collect, toList, toNumber, toPastTime, withCostOptions } from '../options.js';
import { type Auto, type Pairs, toAuto, toPairs, valueOf, valuesOf } from './auto-values.js';
import { type OperatingOptions, toOperatingRequest, withOperatingOptions } from './operating-options.js';

export interface GroupOptions extends OperatingOptions {
  feed?: string[];
  setupCost?: number;
  disruptionCost?: number;
  since?: string;
  executor?: string;
  policy?: string;
  arrivalsPerDay?: Auto;
  meanSeverity?: Auto;
  threshold?: Pairs;
  weight?: Pairs;
  severityModel?: string;
  assetWeight?: number;
  epssReference?: number;
  kevMultiplier?: number;
  ecosystem?: string[];
  package?: string[];
  product?: string[];
  minimumBand?: string;
}

export function withGroupOptions(command: Command, isNew: boolean): Command {
  const feed = new Option('--feed <names>', 'the feeds that it follows').argParser(toList);
  withCostOptions(command.addOption(feed.makeOptionMandatory(isNew)), isNew)
    .option('--since <time>', 'when it was last fully patched: 2026-03-01, or 30d ago', toPastTime)
    .option('--executor <name>', 'manual, or a name in patchtide.yaml')
    .addOption(new Option('--policy <kind>', 'hybrid unless set').choices(STRATEGY_KINDS))
    .option('--arrivals-per-day <rate>', 'fix the arrival rate, or "auto" to estimate it', toAuto)
    .option('--mean-severity <money>', 'fix the mean severity, or "auto" to estimate it', toAuto)
    .option('--threshold <name=value>', 'pin days, severity, count or single; "auto" unpins', toPairs)
    .option('--weight <band=money>', 'cost a day of a low, medium, high, critical or unrated patch', toPairs)
    .addOption(new Option('--severity-model <model>', 'bands unless set').choices(SEVERITY_MODELS))
    .option('--asset-weight <factor>', 'multiplies every weight', toNumber)
    .option(
      '--epss-reference <probability>',
      "exploit model: the EPSS that gives just the band's weight",
      toNumber,
    )
    .option('--kev-multiplier <factor>', 'exploit model: for a known exploited flaw', toNumber)
    .option('--ecosystem <pattern>', 'only these ecosystems; repeat for more, "" for all', collect)
    .option('--package <pattern>', 'only these packages, such as "openssl*"', collect)
    .option('--product <pattern>', 'only these products, such as "*SIMATIC*"', collect)
    .option('--minimum-band <band>', 'low, medium, high or critical; unrated always counts');
  return withOperatingOptions(command);
}

export function toRequest(options: GroupOptions, isNew: boolean): object {
  const unset = isNew ? undefined : null;
  return {
    ...toOperatingRequest(options, unset),
    feeds: options.feed,
    since: options.since,
    executor: options.executor,
    costs: { setup: options.setupCost, disruption: options.disruptionCost },
    policy: {
      kind: options.policy,
      arrivalsPerDay: valueOf(options.arrivalsPerDay, unset),
      meanSeverity: valueOf(options.meanSeverity, unset),
      thresholds: valuesOf(options.threshold, unset),
    },
    weights: valuesOf(options.weight, unset),
    severity: {
      model: options.severityModel,
      assetWeight: options.assetWeight,
      epssReference: options.epssReference,
      kevMultiplier: options.kevMultiplier,
    },
    filters: {
      ecosystems: options.ecosystem,
      packages: options.package,
      products: options.product,
      minimumBand: options.minimumBand,
    },
  };
}
