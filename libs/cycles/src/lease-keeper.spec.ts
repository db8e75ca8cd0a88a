import { once } from 'node:events';
import { BoundedOutput } from '#libs/executors';
import { Log } from '#libs/log';
import { LeaseKeeper } from './lease-keeper.js';

const answering = (standing: string) => () => Promise.resolve({ standing });
const away = () => Promise.reject(new Error('away'));

async function started(claimedAgoMs: number, renew: () => Promise<unknown>, idempotent = false) {
  const claim: any = { step: 1, input: { id: 1 }, executor: { idempotent } };
  const askedAtMs = performance.now() - claimedAgoMs;
  const keeper = new LeaseKeeper(
    { renew } as any,
    claim,
    new BoundedOutput(1024),
    askedAtMs,
    new Log('silent'),
  );
  await keeper.start();
  return keeper;
}

it.each([
  ['a fresh claim, without asking', 0, away, true],
  ['an old claim that still holds', 60_000, answering('held'), true],
  ['an old claim that was given up', 60_000, answering('overdue'), false],
  ['an old claim that the group has left behind', 60_000, answering('lost'), false],
  ['an old claim that cannot be checked', 60_000, away, false],
])('decides whether to start on %s', async (_name, claimedAgoMs, renew, mayStart) => {
  const keeper = await started(claimedAgoMs, renew);
  expect(keeper.signal.aborted).toBe(!mayStart);
  await keeper.release();
});

it('ends only an idempotent run when no renewal gets through', async () => {
  jest.useFakeTimers();
  const keepers = [await started(0, away, true), await started(0, away, false)];
  const stopped = once(keepers[0]!.signal, 'abort');
  await jest.advanceTimersByTimeAsync(12_000);
  expect(keepers.map(({ signal }) => signal.aborted)).toEqual([false, false]);
  await jest.advanceTimersByTimeAsync(2000);
  await stopped;
  expect(keepers.map(({ signal }) => signal.aborted)).toEqual([true, false]);
  await Promise.all(keepers.map((keeper) => keeper.release()));
  jest.useRealTimers();
});
