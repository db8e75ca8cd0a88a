import { mkdir, rm, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { DAY_MS, earliest, later } from '#libs/clock';
import type { Cycle } from '#libs/cycles';
import type { Page } from '#libs/fields';
import type { GroupStatus } from '#libs/groups';
import { counted } from '#libs/phrases';
import type { Feed } from '#libs/sources';
import { ApiError, Client } from '../client.js';
import { say } from '../terminal/output.js';
import { FEED, type Stage } from './stage.js';

export const MIRROR = 'mirror';

const RELEASE_EVERY_DAYS = 3;
const BAD_RELEASE_EVERY = 11;
const PROGRESS_EVERY = 5;
const LIVE_RELEASE_MS = 15_000;
const MAX_CHECKS = 1200;
const DATABASE_HOSTS = ['db-1', 'db-2', 'db-3'];

const GROUPS = {
  database: {
    costs: { setup: 9000, disruption: 600 },
    filters: { packages: ['demo-database', 'demo-kernel', 'demo-tls'] },
    windows: [{ days: ['saturday'], start: '20:00', durationMinutes: 480, timeZone: 'UTC' }],
    approval: { mode: 'unplanned' },
    executor: 'pretend',
  },
  edge: {
    costs: { setup: 2500, disruption: 300 },
    filters: { packages: ['demo-httpd', 'demo-tls'] },
    rollout: { hosts: [1, 2, 3, 4, 5, 6, 7, 8, 9].map((number) => `edge-${number}`), canary: 1, batch: 4 },
    executor: 'pretend',
  },
  laptops: {
    costs: { setup: 6000, disruption: 1500 },
    filters: { packages: ['demo-shell', 'demo-kernel'] },
    policy: { kind: 'monthly' },
    deadlines: { days: { critical: 14, high: 30 }, leadHours: 96 },
  },
};

/** More groups, their history, and something waiting for each kind of visitor to the console. */
export class Estate {
  private verifiedCycleId = 0;
  private installed = '';

  private constructor(
    private readonly stage: Stage,
    private readonly onCall: Client,
    private readonly securityLead: Client,
  ) {}

  static async found(stage: Stage): Promise<Estate> {
    const { client, clock } = stage;
    const actor = async (name: string, role: string): Promise<Client> =>
      new Client(client.url, (await client.send<{ token: string }>('POST', '/tokens', { name, role })).token);
    const estate = new Estate(
      stage,
      await actor('on-call', 'operator'),
      await actor('security-lead', 'admin'),
    );
    for (const [name, settings] of Object.entries(GROUPS)) {
      const since = later(clock.now(), 1).toISOString();
      await estate.securityLead.send('POST', '/groups', { name, feeds: [FEED], since, ...settings });
    }
    await estate.sendInventories(stage.vendor.inventory());
    return estate;
  }

  async playUntil(end: Date, stop: AbortSignal): Promise<void> {
    const { clock, vendor } = this.stage;
    for (let release = 1; !stop.aborted; release++) {
      const date = later(clock.now(), RELEASE_EVERY_DAYS * DAY_MS);
      await this.moveTo(earliest([date, end]) ?? end);
      if (date >= end) return;
      if (release % PROGRESS_EVERY === 0)
        say(`  ${counted(Math.ceil((end.getTime() - date.getTime()) / DAY_MS), 'day')} to go`);
      const usual = Array.from({ length: RELEASE_EVERY_DAYS }, () => vendor.ordinaryDay(date)).flat();
      await this.stage.publish(
        release % BAD_RELEASE_EVERY === 0 ? [...usual, ...vendor.badDay(date)] : usual,
      );
      await this.settle();
      if (release === BAD_RELEASE_EVERY) {
        const reason = 'Failover is automated now, so a cycle takes less work';
        await this.securityLead.send('PATCH', '/groups/database', { costs: { setup: 6000 }, reason });
      }
    }
  }

  /** Leaves a deadline at risk, an approval waiting, a feed failing and a rollout under way. */
  async setScene(home: string): Promise<void> {
    const { clock, vendor } = this.stage;
    // What is open by now depends on today's date, and would stand in the way.
    for (const { id, state } of await this.recentCycles()) {
      if (state === 'waiting') await this.report(id);
      if (state === 'queued')
        await this.onCall.send('POST', `/cycles/${id}/cancel`, { reason: 'It cannot wait for its window' });
    }
    await this.sendInventories(this.installed);
    await this.onCall.send('POST', '/groups/laptops/pause', { reason: 'The staff are travelling this week' });
    await this.stage.publish(vendor.sweepingRelease(clock.now(), 'high'));
    await this.settle();
    await this.breakMirror(join(home, MIRROR));
    await this.stage.client.get('/audit/verify', { recompute: true });
    await this.securityLead.send('PATCH', '/groups/edge', {
      executor: 'pretend-slowly',
      reason: 'To watch it run',
    });
    await this.stage.publish(vendor.sweepingRelease(clock.now(), 'low'));
    await this.runIfFree('database', 'The vendor advises against waiting');
    await this.runIfFree('edge', 'To show a rollout');
  }

  async keepBusy(stop: AbortSignal): Promise<void> {
    const { clock, vendor } = this.stage;
    while (await sleep(LIVE_RELEASE_MS, true, { signal: stop }).catch(() => false)) {
      try {
        const release = vendor.ordinaryDay(clock.now());
        if (release.length > 0) await this.stage.publish(release);
        if ((await this.status('edge')).state === 'watching')
          await this.runIfFree('edge', 'To show a rollout');
      } catch (error) {
        ignoreRefusal(error);
      }
    }
  }

  /** Or the service would wait for them, and then report them as interrupted. */
  async endRollouts(): Promise<void> {
    try {
      for (const { id, state } of await this.recentCycles()) {
        if (state === 'running' || state === 'queued')
          await this.stage.client.send('POST', `/cycles/${id}/cancel`);
      }
    } catch (error) {
      ignoreRefusal(error);
    }
  }

  /** Stops at every moment at which a group means to act, since a jump over a window would miss it. */
  private async moveTo(date: Date): Promise<void> {
    const { client, clock } = this.stage;
    await this.doChores();
    while (clock.now() < date) {
      const { items } = await client.get<Page<GroupStatus>>('/statuses');
      const coming = items
        .map(({ nextAction }) => nextAction && new Date(nextAction.at))
        .filter((at) => at && at > clock.now());
      clock.stopAt(earliest([date, ...coming]) ?? date);
      await this.settle();
    }
  }

  /** What people would do: approve, patch by hand, and let hosts report. */
  private async doChores(): Promise<void> {
    for (const { id, state } of await this.recentCycles()) {
      if (state === 'proposed') await this.securityLead.send('POST', `/cycles/${id}/approve`);
      if (state === 'waiting') await this.report(id);
    }
  }

  private async report(cycleId: number): Promise<void> {
    await this.onCall.send('POST', `/cycles/${cycleId}/outcome`, { outcome: 'succeeded' });
    await this.stage.letControllerLook();
  }

  /** Until no cycle runs or is free to. One that waits for its window is queued too, so its status is asked. */
  private async settle(): Promise<void> {
    await this.stage.letControllerLook();
    const cycles = await until(async () => {
      const recent = await this.recentCycles();
      for (const { state, group } of recent) {
        if (state === 'running' || (state === 'queued' && !(await this.status(group)).heldUntil)) return null;
      }
      return recent;
    });
    await this.stage.letControllerLook();
    const patched = cycles.find(({ group, state }) => group === 'database' && state === 'succeeded');
    if (!patched || patched.id <= this.verifiedCycleId) return;
    this.verifiedCycleId = patched.id;
    await this.sendInventories(this.stage.vendor.inventory());
  }

  private async sendInventories(installed: string): Promise<void> {
    this.installed = installed;
    for (const host of DATABASE_HOSTS) {
      const path = `/groups/database/hosts/${host}/inventory`;
      await this.onCall.upload(path, { os: 'debian:12' }, installed, 'PUT');
    }
  }

  private async breakMirror(folder: string): Promise<void> {
    const { client, clock, vendor } = this.stage;
    const reaches = (isThere: (feed: Feed) => boolean): Promise<boolean> =>
      until(async () => isThere(await client.get<Feed>(`/feeds/${MIRROR}`)) || null);
    await mkdir(folder);
    await writeFile(
      join(folder, 'release.json'),
      JSON.stringify(vendor.sweepingRelease(clock.now(), 'medium')),
    );
    await writeFile(join(folder, 'cut-off.json'), '{ "id": "DEMO-');
    await client.send('POST', '/feeds', { name: MIRROR, kind: 'folder', folder: MIRROR });
    await reaches(({ lastSuccessAt }) => lastSuccessAt !== null);
    await rm(folder, { recursive: true });
    await client.send('POST', `/feeds/${MIRROR}/sync`);
    await reaches(({ health }) => health === 'failing');
  }

  /** A conflict means that a cycle is open already, or that nothing is pending. */
  private async runIfFree(group: string, reason: string): Promise<void> {
    await this.onCall.send('POST', `/groups/${group}/cycles`, { reason }).catch((error: unknown) => {
      if (!(error instanceof ApiError && error.status === 409)) throw error;
    });
  }

  private async recentCycles(): Promise<Cycle[]> {
    return (await this.stage.client.get<Page<Cycle>>('/cycles', { limit: 12 })).items;
  }

  private status(group: string): Promise<GroupStatus> {
    return this.stage.client.get(`/groups/${group}/status`);
  }
}

/** The visitor is free to delete a group or revoke a token. */
function ignoreRefusal(error: unknown): void {
  if (!(error instanceof ApiError)) throw error;
}

async function until<Value>(check: () => Promise<Value | null>): Promise<Value> {
  for (let count = 0; count < MAX_CHECKS; count++) {
    const value = await check();
    if (value !== null) return value;
    await sleep(50);
  }
  throw new Error('the demo waited a minute for its own service');
}
