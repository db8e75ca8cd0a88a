// The flags that say what `backtest` and `advise` replay, for a file and for a group.
import { type Command, Option } from 'commander';
import type { Study } from '#libs/backtest';
import { RATED_BANDS } from '#libs/feeds';
import {
  collect,
  type ReadingOptions,
  toNumber,
  toPastTime,
  withCostOptions,
  withReadingOptions,
} from '../options.js';
import { withProgress } from '../terminal/progress.js';
import { parseFlags } from '../validation.js';
import { toPairs } from './auto-values.js';
import { type GroupOptions, toRequest } from './group-options.js';
import { toHours } from './operating-options.js';

export interface PeriodOptions {
  from?: string;
  to?: string;
}

export type FileOptions = PeriodOptions & ReadingOptions & Omit<GroupOptions, 'ecosystem'>;

/** A group has costs of its own, which these replace for the one question. */
export function withStudyOptions(command: Command, needsCosts: boolean): Command {
  return withCostOptions(command, needsCosts)
    .option(
      '--from <time>',
      'a date, or a span ago such as 365d; default: up to three years back',
      toPastTime,
    )
    .option('--to <time>', 'not included; default: the end of a file, or now', toPastTime);
}

export function withFileOptions(command: Command): Command {
  return withReadingOptions(withStudyOptions(command, true))
    .optionsGroup('As for a group:')
    .option('--weight <band=money>', 'cost a day of a low, medium, high, critical or unrated patch', toPairs)
    .addOption(new Option('--severity-model <model>', 'bands unless set').choices(['bands', 'cvss']))
    .option('--asset-weight <factor>', 'multiplies every weight', toNumber)
    .addOption(new Option('--minimum-band <band>', 'unrated always counts').choices(RATED_BANDS))
    .option('--window <window>', 'such as "saturday 22:00 4h Europe/London"; repeat for more', collect)
    .addOption(new Option('--outside-window <choice>', 'for a severity trigger').choices(['wait', 'run']))
    .option('--deadline-preset <name>', 'such as pci-dss or cyber-essentials')
    .option('--deadline <band=days>', 'for a band, such as critical=7', toPairs)
    .option('--deadline-lead <span>', 'how long before a deadline a cycle starts at the latest', toHours)
    .option('--soak <span>', 'how long a fresh patch waits, such as 3d', toHours)
    .optionsGroup('Other options:');
}

export async function readStudy(path: string, options: FileOptions): Promise<Study> {
  // Loaded late, or every other command would wait for the server's libraries too.
  const { periodRequestSchema, studyFile } = await import('#libs/backtest');
  const { termsSchema } = await import('#libs/groups');
  const { from, to, encoding, dateOrder, ecosystem, ...settings } = options;
  const terms = parseFlags(termsSchema.strip(), toRequest(settings, true));
  const request = { ...parseFlags(periodRequestSchema, { from, to }), encoding, dateOrder, ecosystem };
  return withProgress(
    () => `Reading ${path}`,
    () => studyFile(path, terms, request, new Date()),
  );
}
