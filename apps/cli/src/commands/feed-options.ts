// The flags of `feed add` and `feed set`, and the settings that they make.
import { type Command, Option } from 'commander';
import { type ReadingOptions, toMinutes, toNumber, toPastTime, withReadingOptions } from '../options.js';

export interface FeedOptions extends ReadingOptions {
  url?: string;
  credential?: string;
  requestsPerMinute?: number;
  from?: string;
  folder?: string;
  every?: number;
  staleAfter?: number;
}

export function withFeedOptions(command: Command): Command {
  command
    .addOption(new Option('--url <url>', 'what to poll').conflicts('folder'))
    .option('--folder <name>', 'a folder declared in patchtide.yaml')
    .option('--credential <name>', 'a credential declared in patchtide.yaml')
    .option('--requests-per-minute <rate>', "the vendor's rate limit", toNumber)
    .option('--from <time>', 'let a first load leave out what is older: a date, or a span ago', toPastTime)
    .option('--every <span>', 'how often to poll, such as 30m', toMinutes)
    .option('--stale-after <span>', 'how long without a load counts as stale, such as 3d', toMinutes);
  return withReadingOptions(command);
}

export function toSettings({ every, staleAfter, ...rest }: FeedOptions): object {
  return { ...rest, intervalMinutes: every, staleAfterHours: staleAfter && staleAfter / 60 };
}
