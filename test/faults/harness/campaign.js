import { setTimeout as sleep } from 'node:timers/promises';
import { FAULTS } from './faults.js';
import { createGroups } from './groups.js';
import { check } from './invariants.js';
import { Operator } from './operator.js';
import { persist } from './persist.js';
import { planFaults } from './plan.js';
import { Random } from './random.js';
import { readRuns } from './runs.js';
import { STEPS } from './steps.js';
import { World } from './world.js';

const FAULTS_AT_ONCE = 8;
// Later work would make up for a lost wake-up, so the world comes to rest and is checked this often.
const FAULTS_PER_ROUND = 100;
const REST_TIMEOUT_MS = 240_000;

/** A seeded run of faults against a busy installation. */
export class Campaign {
  world = new World();
  operator = new Operator(this.world);
  /** The faults that struck, and the aimed ones whose step did not come in time. */
  struck = [];
  missed = [];
  #inUse = new Map();

  constructor({ seed, backend, say = () => undefined }) {
    Object.assign(this, { backend, say, random: new Random(seed) });
    this.plan = planFaults(this.random.fork('faults'), backend);
  }

  async start() {
    await this.world.start(this.backend, this.random.fork('vendor'));
    await createGroups(this.world);
  }

  /** Resolves to the broken invariants of the first round that has any. */
  async run(count) {
    while (this.struck.length < count) {
      const broken = await this.#round(Math.min(count, this.struck.length + FAULTS_PER_ROUND));
      if (Object.keys(broken).length > 0) return broken;
      this.say(`Every invariant holds after ${this.struck.length} faults.`);
    }
    return {};
  }

  async workDone() {
    const { world } = this;
    const states = await world.postgres.query('SELECT state, count(*)::int FROM cycle GROUP BY 1 ORDER BY 1');
    const cycles = Object.fromEntries(states.map(({ state, count }) => [state, count]));
    return { advisories: world.vendor.ledger.size, runs: readRuns(world).length, cycles };
  }

  async #round(target) {
    const [calm, checked] = [new AbortController(), new AbortController()];
    const operating = this.operator.workUntil(checked.signal);
    try {
      const striking = this.#strikeUntil(target).finally(() => calm.abort());
      await Promise.all([striking, this.world.vendor.publishUntil(calm.signal)]);
      return await this.#comeToRest();
    } finally {
      calm.abort();
      checked.abort();
      await operating;
    }
  }

  async #strikeUntil(target) {
    let remaining = target - this.struck.length;
    const lane = async () => {
      while (remaining > 0) {
        remaining--;
        if (!(await this.#strike(this.plan.next().value))) remaining++;
        if (this.missed.length > 20 + target / 4)
          throw new Error('Work has stopped reaching the aimed steps.');
      }
    };
    await Promise.all(Array.from({ length: FAULTS_AT_ONCE }, lane));
  }

  async #strike({ number, kind, step, random }) {
    const { inject, uses = Symbol() } = FAULTS[kind];
    await sleep(random.between(0, 1000));
    const striking = Promise.resolve(this.#inUse.get(uses)).then(() =>
      inject(this.world, random, STEPS[step]),
    );
    this.#inUse.set(uses, striking);
    const hasStruck = (await striking) !== false;
    (hasStruck ? this.struck : this.missed).push({ kind, step });
    this.say(`${number}. ${kind}${step ? ` (${step})` : ''}${hasStruck ? '' : ': missed'}`);
    return hasStruck;
  }

  /** Nothing is restarted or woken for this: the installation must find its own way back. */
  async #comeToRest() {
    const giveUpAt = performance.now() + REST_TIMEOUT_MS;
    for (let look = 1; ; look++) {
      const broken = await persist(() => check(this.world, this.operator));
      if (Object.keys(broken).length === 0 || performance.now() > giveUpAt) {
        const crashes = this.world.hosts.flatMap((host) => host.crashes);
        return crashes.length > 0 ? { ...broken, 'no process ends by itself': crashes } : broken;
      }
      if (look % 20 === 0)
        this.say(`Not at rest yet: ${Object.values(broken).flat().slice(0, 5).join('; ')}`);
      await sleep(1500);
    }
  }
}
