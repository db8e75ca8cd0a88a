import type { Study } from '#libs/backtest';
import { DAY_MS } from '#libs/clock';
import type { ReplayCycle } from '#libs/replay';

/**
 * A replay's cost, shared out over the days of its period. A patch's exposure goes to the day it arrived and a
 * cycle's cost to the days since the last one, so that any stretch of days holds the same work for every policy.
 */
export function dailyCosts({ input: { from, to, costs }, patches }: Study, log: ReplayCycle[]): number[] {
  const daily = new Array<number>(Math.ceil((to - from) / DAY_MS)).fill(0);
  const dayOf = (at: number): number => Math.floor((at - from) / DAY_MS);
  const add = (day: number, cost: number): void => {
    daily[day] = (daily[day] ?? 0) + cost;
  };

  let lastDay = -1;
  for (const { at, planned } of log) {
    const firstDay = Math.min(lastDay + 1, dayOf(at));
    lastDay = dayOf(at);
    const share = (costs.setup + (planned ? 0 : costs.disruption)) / (lastDay - firstDay + 1);
    for (let day = firstDay; day <= lastDay; day++) add(day, share);
  }

  const byReadiness = patches
    .map(({ at, severity, soakUntil }) => ({ at, severity, readyAt: soakUntil ?? at }))
    .sort((one, other) => one.readyAt - other.readyAt);
  let next = 0;
  for (const { at, severity, readyAt } of byReadiness) {
    while ((log[next]?.at ?? Infinity) < readyAt) next++;
    add(dayOf(at), (severity * ((log[next]?.at ?? to) - at)) / DAY_MS);
  }
  return daily;
}
