import { setTimeout as sleep } from 'node:timers/promises';
import { isBeingPatched, isCarriedOut, readRuns } from './runs.js';

/**
 * Does only what the manual asks of a person: settles an interrupted cycle after a look at the machines, and cuts
 * short a backoff, which lasts longer than a run can wait.
 */
export class Operator {
  /** The cycles that it has asked to run again. */
  retried = new Set();

  constructor(world) {
    this.world = world;
  }

  async workUntil(signal) {
    while (!signal.aborted) {
      // A fault may fail any of this. The next round tries again.
      await this.#round().catch(() => undefined);
      await sleep(1000);
    }
  }

  async #round() {
    const { world } = this;
    const held = await world.postgres.query('SELECT name, hold FROM patch_group WHERE hold IS NOT NULL');
    for (const { name, hold } of held) {
      const { cycleId, until } = hold;
      if (until) {
        if (Date.parse(until) > Date.now()) await world.call('POST', `/groups/${name}/resume`);
      } else if (isBeingPatched(world, name)) {
        continue;
      } else if (isCarriedOut(readRuns(world), cycleId)) {
        await world.call('POST', `/cycles/${cycleId}/outcome`, { outcome: 'succeeded' });
      } else {
        await this.#retry(cycleId);
      }
    }
  }

  async #retry(cycleId) {
    this.retried.add(cycleId);
    await this.world.call('POST', `/cycles/${cycleId}/retry`, {}).catch((error) => {
      if (!/nothing (is )?pending/i.test(error.message)) throw error;
      return this.world.call('POST', `/cycles/${cycleId}/outcome`, { outcome: 'failed' });
    });
  }
}
