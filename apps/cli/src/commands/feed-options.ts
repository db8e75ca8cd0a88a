// The flags of `feed add` and `feed set`, and the settings that they make.
import { type Command, InvalidArgumentError, Option } from 'commander';
import { Refusal } from '#libs/errors';
import {
  type ReadingOptions,
  toList,
  toMinutes,
  toNumber,
  toPastTime,
  withReadingOptions,
} from '../options.js';

export interface FeedOptions extends ReadingOptions {
  url?: string;
  credential?: string;
  requestsPerMinute?: number;
  from?: string;
  folder?: string;
  every?: number;
  staleAfter?: number;
}

const FIELD_OF_FLAG = new Map([
  ['credential', 'credential'],
  ['requests-per-minute', 'requestsPerMinute'],
  ['from', 'from'],
  ['stale-after', 'staleAfterHours'],
  ['ecosystem', 'ecosystem'],
  ['encoding', 'encoding'],
  ['date-order', 'dateOrder'],
]);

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

export function unsetOption(): Option {
  const flags = [...FIELD_OF_FLAG.keys()].join(', ');
  return new Option('--unset <names>', `go back to the default of: ${flags}`).argParser(
    (text, earlier?: string[]) => {
      const names = toList(text, earlier);
      if (names.every((name) => FIELD_OF_FLAG.has(name))) return names;
      throw new InvalidArgumentError(`Give one or more of: ${flags}.`);
    },
  );
}

export function toChange({ unset = [], ...options }: FeedOptions & { unset?: string[] }): object {
  const change: Record<string, unknown> = { ...toSettings(options) };
  for (const [flag, field] of FIELD_OF_FLAG) {
    if (!unset.includes(flag)) continue;
    if (change[field] !== undefined) throw new Refusal('invalid', `Give --${flag} or unset it, not both.`);
    change[field] = null;
  }
  return change;
}
