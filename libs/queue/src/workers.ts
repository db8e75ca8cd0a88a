import type { Worker } from 'bullmq';
import type { Log } from '#libs/log';

const RESTART_AFTER_MS = 1000;

/** A BullMQ worker whose first connection fails never takes a job, so it is replaced until one connects. */
export function keepWorking(create: () => Worker, log: Log): { close(): Promise<void> } {
  let restart: NodeJS.Timeout | undefined;
  let isClosed = false;

  const start = (): Worker => {
    const worker = create();
    worker.on('error', (error) => {
      log.warn('queue error', { queue: worker.name, error: error.message });
    });
    worker.on('failed', (job, error) => {
      log.error('job failed', error, { queue: worker.name, data: job?.data });
    });
    worker.waitUntilReady().catch(() => {
      if (isClosed) return;
      worker.close(true).catch(() => undefined);
      restart = setTimeout(() => (current = start()), RESTART_AFTER_MS);
    });
    return worker;
  };
  let current = start();

  return {
    close() {
      isClosed = true;
      clearTimeout(restart);
      return current.close();
    },
  };
}
