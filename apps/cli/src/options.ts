// Parsers and options that several commands share.
import { type Command, InvalidArgumentError, Option } from 'commander';
import { DAY_MS, HOUR_MS, MINUTE_MS } from '#libs/clock';

export function toNumber(text: string): number {
  // JSON would send Infinity as null, which in a change restores the default.
  if (!/^[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?$/i.test(text) || !Number.isFinite(Number(text))) {
    throw new InvalidArgumentError('Give a plain number such as 4000 or 0.5, without separators or units.');
  }
  return Number(text);
}

/** For an option that may be repeated, or hold several values with commas. */
export function toList(text: string, earlier: string[] = []): string[] {
  return [...earlier, ...text.split(',').map((item) => item.trim())].filter(Boolean);
}

/** For an option that may be repeated, and whose values may hold commas. */
export function collect(text: string, earlier: string[] = []): string[] {
  return text ? [...earlier, text] : earlier;
}

const UNIT_MS: Record<string, number> = { s: 1000, m: MINUTE_MS, h: HOUR_MS, d: DAY_MS, w: 7 * DAY_MS };

function durationMs(text: string): number | null {
  const [, count, unit = ''] = /^(\d{1,5}(?:\.\d+)?)([smhdw])$/.exec(text) ?? [];
  return count ? Math.round(Number(count) * (UNIT_MS[unit] ?? 0)) : null;
}

export function toMinutes(text: string): number {
  const milliseconds = text === '0' ? 0 : durationMs(text);
  if (milliseconds === null) throw new InvalidArgumentError('Give a span such as 30m, 12h or 7d.');
  return milliseconds / MINUTE_MS;
}

/** A span such as 7d counts from now. Anything else is left for the server to check. */
function timeFromNow(text: string, direction: 1 | -1): string {
  const milliseconds = durationMs(text);
  return milliseconds === null ? text : new Date(Date.now() + direction * milliseconds).toISOString();
}

export const toFutureTime = (text: string): string => timeFromNow(text, 1);
export const toPastTime = (text: string): string => timeFromNow(text, -1);

export interface ReadingOptions {
  encoding?: string;
  ecosystem?: string;
  dateOrder?: 'day-first' | 'month-first';
}

export function withReadingOptions(command: Command): Command {
  return command
    .option('--ecosystem <name>', 'for a source that does not name its own, such as "Amazon Linux:2023"')
    .option('--encoding <name>', 'for text that is neither UTF-8 nor marked, such as windows-1252')
    .addOption(
      new Option('--date-order <order>', 'for dates such as 01/02/2026').choices([
        'day-first',
        'month-first',
      ]),
    );
}

export function withCostOptions(command: Command, areRequired: boolean): Command {
  const costs = [
    new Option('--setup-cost <money>', 'what every cycle costs'),
    new Option('--disruption-cost <money>', 'what an unplanned cycle costs on top'),
  ];
  for (const option of costs) command.addOption(option.argParser(toNumber).makeOptionMandatory(areRequired));
  return command;
}

/** `--setup-cost` for `setupCost`. */
export function flagOf(field: string): string {
  return `--${field.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`)}`;
}

export function limitOption(): Option {
  return new Option('--limit <count>', 'how many to list').argParser(toNumber).default(50);
}

export function cursorOption(): Option {
  return new Option('--cursor <cursor>', 'continue an earlier list');
}

export function moreHint({ nextCursor }: { nextCursor: string | null }): string | null {
  return nextCursor && `There are more: add --cursor ${nextCursor}`;
}
