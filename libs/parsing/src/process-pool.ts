import workerpool from 'workerpool';
import { HEAP_GROWTH_FLAG, packagePath } from '#libs/config';

const IDLE_MS = 30_000;

/** Child processes that start when there is work and end when there has been none for a while. */
export class ProcessPool {
  private pool: workerpool.Pool | null = null;
  private idleTimer: NodeJS.Timeout | undefined;

  constructor(
    private readonly entryPoint: string,
    private readonly size: number,
  ) {}

  /** The time counts from the task's start. A task that overruns it is killed with its process. */
  async run<Result>(task: string, args: unknown[], timeoutMs: number): Promise<Result> {
    const pool = (this.pool ??= workerpool.pool(packagePath(this.entryPoint), {
      workerType: 'process',
      maxWorkers: this.size,
      forkOpts: { execArgv: [HEAP_GROWTH_FLAG] },
    }));
    try {
      return (await pool.exec(task, args).timeout(timeoutMs)) as Result;
    } finally {
      clearTimeout(this.idleTimer);
      this.idleTimer = setTimeout(() => void this.releaseIfIdle(), IDLE_MS).unref();
    }
  }

  async close(): Promise<void> {
    await this.pool?.terminate(true);
  }

  /** An idle process keeps the memory of its largest task. */
  private async releaseIfIdle(): Promise<void> {
    const { pool } = this;
    if (pool?.stats().activeTasks !== 0) return;
    this.pool = null;
    await pool.terminate();
  }
}
