import { DAY_MS } from '#libs/clock';
import type { Arrival } from '#libs/strategy';
import type { ReplayInput } from './input.js';

export interface ReplayCycle {
  at: number;
  trigger: string;
  planned: boolean;
  count: number;
  severity: number;
}

export interface ReplayResult {
  cost: number;
  setupCost: number;
  disruptionCost: number;
  exposureCost: number;
  cycles: number;
  unplanned: number;
  /** Over the advisories that a cycle applied; null if there are none. */
  meanDaysToPatch: number | null;
  worstDaysToPatch: number | null;
  log: ReplayCycle[];
}

/** Prices a schedule, by the same rules for every policy and for hindsight. */
export class Ledger {
  private readonly log: ReplayCycle[] = [];
  private exposureCost = 0;
  private patched = 0;
  private totalDays = 0;
  private worstDays = 0;

  constructor(private readonly input: Pick<ReplayInput, 'costs' | 'to'>) {}

  addCycle(at: number, trigger: string, applied: Arrival[]): void {
    let severity = 0;
    for (const arrival of applied) {
      const days = (at - arrival.at) / DAY_MS;
      severity += arrival.severity;
      this.exposureCost += arrival.severity * days;
      this.totalDays += days;
      this.worstDays = Math.max(this.worstDays, days);
    }
    this.patched += applied.length;
    this.log.push({ at, trigger, planned: trigger === 'time', count: applied.length, severity });
  }

  close(unapplied: Arrival[]): ReplayResult {
    const { costs, to } = this.input;
    const exposureCost = unapplied.reduce(
      (total, { at, severity }) => total + (severity * (to - at)) / DAY_MS,
      this.exposureCost,
    );
    const unplanned = this.log.filter(({ planned }) => !planned).length;
    const setupCost = this.log.length * costs.setup;
    const disruptionCost = unplanned * costs.disruption;
    return {
      cost: setupCost + disruptionCost + exposureCost,
      setupCost,
      disruptionCost,
      exposureCost,
      cycles: this.log.length,
      unplanned,
      meanDaysToPatch: this.patched > 0 ? this.totalDays / this.patched : null,
      worstDaysToPatch: this.patched > 0 ? this.worstDays : null,
      log: this.log,
    };
  }
}
