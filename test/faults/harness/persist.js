import { setTimeout as sleep } from 'node:timers/promises';

/** For what must be done although other faults are under way. */
export async function persist(work) {
  const giveUpAt = performance.now() + 300_000;
  for (;;) {
    try {
      return await work();
    } catch (error) {
      if (performance.now() > giveUpAt) throw error;
      await sleep(300);
    }
  }
}
