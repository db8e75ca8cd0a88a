import { Readable } from 'node:stream';
import { setTimeout as sleep } from 'node:timers/promises';
import { Injectable } from '@nestjs/common';
import { SYSTEM } from '#libs/audit';
import { Config } from '#libs/config';
import { messageOf } from '#libs/errors';
import { BoundedOutput, runExecutor, type RunResult } from '#libs/executors';
import { Hosts } from '#libs/hosts';
import { Log } from '#libs/log';
import { type Claim, CycleClaims } from './cycle-claims.js';
import type { Ending } from './cycle-closer.js';
import { interruption, LeaseKeeper } from './lease-keeper.js';
import { Leases } from './leases.js';
import { type StepResult, StepResults } from './step-results.js';

const REPORT_RETRY_MS = 2000;
const REPORT_ATTEMPTS = 1800;

interface Run {
  claim: Claim;
  output: BoundedOutput;
  lease: LeaseKeeper;
}

/** Claims a cycle's next step, runs it while keeping the claim alive, and reports how it ended. */
@Injectable()
export class CycleRunner {
  constructor(
    private readonly claims: CycleClaims,
    private readonly leases: Leases,
    private readonly results: StepResults,
    private readonly hosts: Hosts,
    private readonly config: Config,
    private readonly log: Log,
  ) {}

  /** `shutdown` ends the run and leaves the cycle interrupted. */
  async run(cycleId: number, shutdown: AbortSignal): Promise<void> {
    const askedAtMs = performance.now();
    const claim = await this.claims.claim(cycleId);
    if (!claim) return;
    this.log.info('cycle step started', { group: claim.input.group, cycle: cycleId, step: claim.step });

    const output = new BoundedOutput(claim.executor.maxOutputBytes);
    const lease = new LeaseKeeper(this.leases, claim, output, askedAtMs, this.log);
    const run = { claim, output, lease };
    try {
      await lease.start();
      const result = await this.execute(run, shutdown);
      await this.storeInventories(run, result);
      await this.report(
        claim,
        { ...endingOf(result, lease.signal), hosts: result.hosts, output: output.text() },
        shutdown,
      );
    } finally {
      await lease.release();
    }
  }

  private execute({ claim, output, lease }: Run, shutdown: AbortSignal): Promise<RunResult> {
    const { executor, input, network, step, callbackToken } = claim;
    return runExecutor(executor, input, {
      output,
      network,
      stop: AbortSignal.any([lease.signal, shutdown]),
      remainingMs: executor.idempotent ? () => lease.remainingMs() : undefined,
      callback: {
        url: `${this.config.publicUrl()}/api/v1/cycles/${input.id}/steps/${step}/callback`,
        token: callbackToken,
        wait: (signal) => lease.completion(signal),
      },
    });
  }

  /** Only for hosts that the group knows: a first inventory would bring a backlog that nobody asked for. */
  private async storeInventories(
    { claim: { input }, output }: Run,
    { hosts = [] }: RunResult,
  ): Promise<void> {
    for (const { host, inventory } of hosts) {
      try {
        if (!inventory || !(await this.hosts.has(input.group, host))) continue;
        await this.hosts.report(
          input.group,
          host,
          Readable.from([inventory.content]),
          { os: inventory.os },
          SYSTEM.worker,
        );
      } catch (error) {
        output.add(Buffer.from(`\nThe new inventory of ${host} was not stored: ${messageOf(error)}\n`));
      }
    }
  }

  /** The result exists only here, so it outwaits a database restart, which the patch itself may have caused. */
  private async report({ input, step }: Claim, result: StepResult, shutdown: AbortSignal): Promise<void> {
    for (let attempt = 1; ; attempt++) {
      try {
        await this.results.record(input.id, step, result);
        return;
      } catch (error) {
        this.log.error('result not stored', error, { cycle: input.id, state: result.state });
        if (attempt === REPORT_ATTEMPTS || shutdown.aborted) return;
        await sleep(REPORT_RETRY_MS);
      }
    }
  }
}

function endingOf({ ending, outcome, exitCode, isHalfDone }: RunResult, stop: AbortSignal): Ending {
  if (ending !== 'stopped') return { state: ending, actor: SYSTEM.worker, outcome, exitCode, isHalfDone };
  return stop.aborted
    ? (stop.reason as Ending)
    : interruption('patchtide was stopped before the run had finished.');
}
