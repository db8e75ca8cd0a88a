import { Injectable, Module, type OnModuleDestroy } from '@nestjs/common';
import workerpool from 'workerpool';
import type { Advice } from '#libs/advice';
import type { Backtest } from '#libs/backtest';
import { Clock, MINUTE_MS } from '#libs/clock';
import { Refusal } from '#libs/errors';
import { findGroup } from '#libs/groups';
import { ProcessPool } from '#libs/parsing';
import { Store } from '#libs/store';
import type { AdviceQuery, Assignment, BacktestQuery, Trial } from './request.js';

const ENTRY_POINT = 'dist/libs/studies/src/study-process.js';
const MAX_OPEN_REQUESTS = 4;
const TIMEOUT_MINUTES = 5;

/**
 * Backtests and advice for stored groups, one at a time in a child process. It is not one of the parser's,
 * so that a viewer's questions cannot hold up a feed either.
 */
@Injectable()
export class Studies implements OnModuleDestroy {
  private readonly pool = new ProcessPool(ENTRY_POINT, 1);
  private openRequests = 0;
  private isClosed = false;

  constructor(
    private readonly store: Store,
    private readonly clock: Clock,
  ) {}

  backtest(group: string, query: BacktestQuery | Trial): Promise<Backtest> {
    return this.run('backtest', group, query);
  }

  /** The backtest as a page of HTML. */
  report(group: string, query: BacktestQuery): Promise<string> {
    return this.run('report', group, query);
  }

  advise(group: string, query: AdviceQuery): Promise<Advice> {
    return this.run('advise', group, query);
  }

  onModuleDestroy(): Promise<void> {
    this.isClosed = true;
    return this.pool.close();
  }

  private async run<Result>(task: string, group: string, query: BacktestQuery): Promise<Result> {
    // A misspelt name is not worth a process.
    await findGroup(this.store.db, group);
    this.refuseIfClosed();
    if (this.openRequests >= MAX_OPEN_REQUESTS) {
      throw new Refusal(
        'unavailable',
        `${MAX_OPEN_REQUESTS} backtests are running or waiting. Try again shortly.`,
      );
    }
    const assignment: Assignment = {
      databaseUrl: this.store.url,
      group,
      now: this.clock.now().getTime(),
      query,
    };
    this.openRequests++;
    try {
      return await this.pool.run<Result>(task, [assignment], TIMEOUT_MINUTES * MINUTE_MS);
    } catch (error) {
      this.refuseIfClosed();
      throw asRefusal(error) ?? error;
    } finally {
      this.openRequests--;
    }
  }

  private refuseIfClosed(): void {
    if (this.isClosed) throw new Refusal('unavailable', 'patchtide is stopping.');
  }
}

function asRefusal(error: unknown): Refusal | null {
  if (error instanceof workerpool.Promise.TimeoutError) {
    return new Refusal(
      'too-large',
      `The backtest took over ${TIMEOUT_MINUTES} minutes. Choose a shorter period.`,
    );
  }
  if (error instanceof workerpool.TerminateError) {
    return new Refusal('unavailable', 'The backtest stopped unexpectedly, perhaps for lack of memory.');
  }
  // An error keeps its fields between processes, but not its class.
  const { name, kind, message, details } = error as Refusal | Record<keyof Refusal, undefined>;
  return name === 'Refusal' ? new Refusal(kind, message, details) : null;
}

@Module({ providers: [Studies], exports: [Studies] })
export class StudiesModule {}
