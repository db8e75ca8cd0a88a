import { counted } from '#libs/phrases';

// Times are in UTC, as in the server's sentences and the audit log.

export const DAY_MS = 86_400_000;

type Time = string | number;

const DAY = new Intl.DateTimeFormat('en-GB', { timeZone: 'UTC', day: 'numeric', month: 'short' });
const ROUNDED = new Intl.NumberFormat('en-US', {
  maximumFractionDigits: 0,
  maximumSignificantDigits: 3,
  roundingPriority: 'morePrecision',
});
const COMPACT = new Intl.NumberFormat('en-US', { notation: 'compact', maximumSignificantDigits: 3 });

export function isoDay(time: Time): string {
  return new Date(time).toISOString().slice(0, 10);
}

export function shortDay(time: Time): string {
  return DAY.format(new Date(time));
}

export function day(time: Time): string {
  return `${shortDay(time)} ${new Date(time).getUTCFullYear()}`;
}

export function hour(time: Time): string {
  return new Date(time).toISOString().slice(11, 16);
}

export function moment(time: Time): string {
  return `${day(time)}, ${hour(time)} UTC`;
}

/** At least three digits, and no more decimals than those need. */
export function figure(value: number): string {
  return Math.abs(value) >= 1e12 ? value.toExponential(2) : ROUNDED.format(value);
}

export function compact(value: number): string {
  return Math.abs(value) >= 1e15 ? value.toExponential(0) : COMPACT.format(value);
}

export function days(count: number): string {
  if (count >= 1) return counted(Math.round(count * 10) / 10, 'day');
  const minutes = Math.round(count * 1440);
  return minutes < 120 ? counted(minutes, 'minute') : counted(Math.round(minutes / 60), 'hour');
}

export function capitalised(text: string): string {
  return text.charAt(0).toUpperCase() + text.slice(1);
}

/** The first few, and how many more there are. */
export function someOf(names: string[], shown: number): string {
  const rest = names.length - shown;
  return names.slice(0, shown).join(', ') + (rest > 0 ? ` and ${figure(rest)} more` : '');
}
