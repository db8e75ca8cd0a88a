import { setTimeout as sleep } from 'node:timers/promises';
import { DAY_MS, earliest, later } from '#libs/clock';
import type { Cycle } from '#libs/cycles';
import type { Page } from '#libs/fields';
import type { GroupStatus } from '#libs/groups';
import { advisories, amount } from '#libs/phrases';
import { say } from '../terminal/output.js';
import { severityProgress } from '../views/status.js';
import { bar, describeThresholds } from '../views/thresholds.js';
import { FEED, type Stage } from './stage.js';

const COSTS = { setup: 4000, disruption: 400 };
const CALM_DAYS_AFTER_FIRST_CYCLE = 3;
const MAX_DAYS = 45;
const CYCLE_CHECKS = 600;

/** A quiet fortnight that ends in a planned cycle, and then a bad week that cannot wait for one. */
export class Story {
  private readonly cycles: Cycle[] = [];

  constructor(private readonly stage: Stage) {}

  async tell(secondsPerDay: number, stop: AbortSignal): Promise<Cycle[]> {
    await this.setUp();
    for (let day = 1; day <= MAX_DAYS && !this.cycles.some(({ trigger }) => trigger === 'severity'); day++) {
      await sleep(secondsPerDay * 1000, undefined, { signal: stop }).catch(() => undefined);
      if (stop.aborted) break;
      await this.playDay(day);
    }
    return this.cycles;
  }

  private async setUp(): Promise<void> {
    const history = this.stage.vendor.yearBefore(this.stage.clock.now());
    await this.stage.client.send('POST', '/feeds', { name: FEED, kind: 'push' });
    await this.stage.publish(history);
    const since = this.stage.clock.now().toISOString();
    await this.stage.client.send('POST', '/groups', {
      name: 'web',
      feeds: [FEED],
      since,
      costs: COSTS,
      executor: 'pretend',
    });

    const { estimates, thresholds } = await this.status();
    say([
      `A generated year of ${advisories(history.length)} gives ${amount(estimates.arrivalsPerDay)} a day, ` +
        `with a mean severity of ${amount(estimates.meanSeverity)}.`,
      `A cycle costs ${amount(COSTS.setup)}, and ${amount(COSTS.disruption)} more when it is unplanned.`,
      `So the cheapest plan is to patch ${describeThresholds(thresholds)}.`,
      '',
      `DAY  ${'TIME'.padEnd(24)}${'CUMULATIVE SEVERITY (S_k)'.padEnd(40)}ARRIVED`,
    ]);
  }

  private async playDay(day: number): Promise<void> {
    const before = await this.status();
    const plannedAt = new Date(String(before.nextPlannedAt));
    const tomorrow = later(this.stage.clock.now(), DAY_MS);
    const date = earliest([tomorrow, plannedAt]) ?? tomorrow;

    // Published before the clock moves, so that a planned cycle takes in that day's advisories.
    const isBad = this.cycles.length > 0 && before.elapsedDays >= CALM_DAYS_AFTER_FIRST_CYCLE;
    const arrived = isBad ? this.stage.vendor.badDay(date) : this.stage.vendor.ordinaryDay(date);
    this.stage.clock.stopAt(later(date, -1));
    if (arrived.length > 0) await this.stage.publish(arrived);
    this.stage.clock.stopAt(date);
    await this.stage.letControllerLook();

    const cycle = await this.finishedCycle();
    const status = cycle ? { ...before, cumulativeSeverity: cycle.cumulativeSeverity } : await this.status();
    const startedAt = Date.parse(before.clockStartedAt);
    const time = bar(date.getTime() - startedAt, plannedAt.getTime() - startedAt);
    const ratings = arrived.map(({ severity }) => severity).join(', ');
    say(`${String(day).padStart(3)}  ${time}  ${severityProgress(status).padEnd(40)}${ratings}`);
    if (!cycle) return;

    this.cycles.push(cycle);
    // Before the clock moves on, so that the log shows the drop at its own time.
    await this.stage.letControllerLook();
    say([
      '',
      `>>> ${cycle.trigger.toUpperCase()} trigger. ${cycle.explanation}`,
      `>>> Cycle ${cycle.id} ${cycle.state}. ${String(cycle.outcome)}`,
      '',
    ]);
  }

  /** The cycle that today brought, once it has run. */
  private async finishedCycle(): Promise<Cycle | null> {
    for (let check = 0; check < CYCLE_CHECKS; check++) {
      const { state } = await this.status();
      if (state !== 'due' && state !== 'in-cycle') break;
      await sleep(50);
    }
    const [latest] = (await this.stage.client.get<Page<Cycle>>('/groups/web/cycles', { limit: 1 })).items;
    return latest && latest.id !== this.cycles.at(-1)?.id ? latest : null;
  }

  private status(): Promise<GroupStatus> {
    return this.stage.client.get('/groups/web/status');
  }
}
