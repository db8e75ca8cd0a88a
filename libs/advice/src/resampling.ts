// The circular block bootstrap. Whole stretches of days are drawn, so that bursts and cycles stay in one piece.
import { z } from 'zod';

export const intervalSchema = z
  .object({ low: z.number(), high: z.number() })
  .meta({ id: 'Interval', description: 'Holds the middle 95% of the resampled values.' });
export type Interval = z.infer<typeof intervalSchema>;

const RESAMPLES = 2000;
/** With fewer, the draws repeat the history and the interval is far too narrow. */
const MIN_BLOCKS = 6;

export function sum(values: number[]): number {
  return values.reduce((total, value) => total + value, 0);
}

/**
 * For each resample, the total of each daily series over a period as long as theirs. All series get the
 * same days, so that their differences are paired. Empty when the period holds too few blocks.
 */
export function resampleTotals(series: number[][], blockDays: number, seed: number): number[][] {
  const days = series[0]?.length ?? 0;
  if (days < MIN_BLOCKS * blockDays) return [];
  const running = series.map(runningTotals);
  const random = seededRandom(seed);

  return Array.from({ length: RESAMPLES }, () => {
    const blocks: [start: number, end: number][] = [];
    for (let drawn = 0; drawn < days; drawn += blockDays) {
      const start = Math.floor(random() * days);
      blocks.push([start, start + Math.min(blockDays, days - drawn)]);
    }
    return running.map((upTo) => sum(blocks.map(([start, end]) => (upTo[end] ?? 0) - (upTo[start] ?? 0))));
  });
}

export function intervalOf(values: number[]): Interval | null {
  const sorted = values.toSorted((one, other) => one - other);
  const tail = Math.floor(0.025 * sorted.length);
  const [low, high] = [sorted.at(tail), sorted.at(-1 - tail)];
  return low === undefined || high === undefined ? null : { low, high };
}

/** Over two turns of the series, so that a block may wrap round its end. */
function runningTotals(daily: number[]): number[] {
  let total = 0;
  return [0, ...daily, ...daily].map((value) => (total += value));
}

/** Mulberry32: uniform on [0, 1). */
export function seededRandom(seed: number): () => number {
  let state = seed;
  return () => {
    state = (state + 0x6d2b79f5) | 0;
    let mixed = Math.imul(state ^ (state >>> 15), state | 1);
    mixed ^= mixed + Math.imul(mixed ^ (mixed >>> 7), mixed | 61);
    return ((mixed ^ (mixed >>> 14)) >>> 0) / 2 ** 32;
  };
}
