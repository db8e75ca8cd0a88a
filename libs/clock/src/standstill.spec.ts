import { Standstill } from './standstill.js';

let timeMs = 0;
const watch = () => new Standstill<string>(() => timeMs);

async function stillAfter(standstill: Standstill<string>, waitMs: number, value: number, readMs = 0) {
  timeMs += waitMs;
  const seen = await standstill.observe(() => {
    timeMs += readMs;
    return Promise.resolve(new Map([['key', value]]));
  });
  return seen.get('key')!.stillMs;
}

it('counts from the first sight of a value', async () => {
  const standstill = watch();
  expect(await stillAfter(standstill, 0, 1)).toBe(0);
  expect(await stillAfter(standstill, 5, 1)).toBe(5);
  expect(await stillAfter(standstill, 5, 1)).toBe(10);
  expect(await stillAfter(standstill, 5, 0)).toBe(0);
});

it('does not count the time of a slow first or last read', async () => {
  const standstill = watch();
  await stillAfter(standstill, 0, 1, 100);
  expect(await stillAfter(standstill, 5, 1, 100)).toBe(5);
});

it('starts again after a read that failed', async () => {
  const standstill = watch();
  await stillAfter(standstill, 0, 1);
  await expect(standstill.observe(() => Promise.reject(new Error('away')))).rejects.toThrow('away');
  expect(await stillAfter(standstill, 100, 1)).toBe(0);
});
