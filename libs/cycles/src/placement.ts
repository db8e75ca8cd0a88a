import { hostname } from 'node:os';
import { Injectable } from '@nestjs/common';
import { Clock } from '#libs/clock';
import { Config, type ExecutorSettings } from '#libs/config';
import { Store } from '#libs/store';
import { cyclesFreeToGoOn } from './queued-cycles.js';
import { executorOfStep } from './rollout-steps.js';

export type Place = { kind: 'here' | 'elsewhere' } | { kind: 'nowhere'; reason: string };

function machineOf(executor: ExecutorSettings): string | undefined {
  return executor.kind === 'manual' ? undefined : executor.machine?.toLowerCase();
}

const thisMachine = (): string => hostname().toLowerCase();

/** Which machine's workers may run an executor. Any worker gets any job, and some executors act where they run. */
@Injectable()
export class Placement {
  constructor(
    private readonly store: Store,
    private readonly config: Config,
    private readonly clock: Clock,
  ) {}

  of(name: string, executor: ExecutorSettings): Place {
    const machine = machineOf(executor);
    if (machine === thisMachine()) return { kind: 'here' };
    if (machine) {
      const reason = `executor ${name} belongs on the machine ${machine}, and this is ${thisMachine()}`;
      return this.mayHaveOtherMachines ? { kind: 'elsewhere' } : { kind: 'nowhere', reason };
    }
    if (!this.mayHaveOtherMachines || (executor.kind !== 'apt' && executor.kind !== 'dnf'))
      return { kind: 'here' };
    return {
      kind: 'nowhere',
      reason:
        `executor ${name} would patch whichever machine's worker takes the cycle. With DATABASE_URL, ` +
        `set its "machine" in patchtide.yaml to that of the right one (this is ${thisMachine()})`,
    };
  }

  /** The cycles that only this machine can take. The queue may keep giving their jobs to others. */
  async waitingHere(): Promise<number[]> {
    if (!this.mayHaveOtherMachines) return [];
    const own = [...this.config.hostFile().executors]
      .filter(([, executor]) => machineOf(executor) === thisMachine())
      .map(([name]) => name);
    if (own.length === 0) return [];
    const cycles = await cyclesFreeToGoOn(this.store.db, this.clock.now());
    return cycles.filter((cycle) => own.includes(executorOfStep(cycle))).map(({ id }) => id);
  }

  /** The embedded PostgreSQL listens on loopback only. */
  private get mayHaveOtherMachines(): boolean {
    return this.config.databaseUrl !== undefined;
  }
}
