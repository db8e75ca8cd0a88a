export const MINUTE_MS = 60_000;
export const HOUR_MS = 60 * MINUTE_MS;
export const DAY_MS = 24 * HOUR_MS;

/** The one source of the time for every rule, so that a test can move it. */
export class Clock {
  now(): Date {
    return new Date();
  }

  /** From some arbitrary start. Setting the machine's clock does not move it. */
  stopwatchMs(): number {
    return performance.now();
  }
}

export function later(time: Date, milliseconds: number): Date {
  return new Date(time.getTime() + milliseconds);
}

export function earliest(times: (Date | null)[]): Date | null {
  return times.reduce<Date | null>((first, time) => (time && (!first || time < first) ? time : first), null);
}

export function isoOrNull(time: Date | null): string | null {
  return time?.toISOString() ?? null;
}

export function dateOrNull(time: string | number | null | undefined): Date | null {
  return time === null || time === undefined ? null : new Date(time);
}

export { Standstill } from './standstill.js';
export { Ticker } from './ticker.js';
export { withDeadline } from './deadline.js';
