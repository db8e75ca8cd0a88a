import { executorSchema } from '#libs/config';
import { batch } from '../fixtures/runs.js';
import { BoundedOutput, runExecutor } from '../index.js';

/** Nothing aborts the run, as with a worker that is paused. */
function runWith(script: string, remainingMs: () => number) {
  const settings: any = executorSchema.parse({ kind: 'command', run: ['/bin/sh', '-c', script] });
  const context: any = { output: new BoundedOutput(1024), stop: new AbortController().signal, remainingMs };
  return runExecutor(settings, batch(), context);
}

it.concurrent('ends a program whose time has run out, and does not believe its exit code', async () => {
  const endsAt = performance.now() + 300;
  const result = await runWith('trap "exit 0" TERM; sleep 600 & wait', () => endsAt - performance.now());
  expect(result).toMatchObject({ ending: 'interrupted', outcome: expect.stringContaining('lease') });
});

it.concurrent('leaves a program alone while its time keeps growing', async () => {
  expect((await runWith('sleep 5', () => 3000)).ending).toBe('succeeded');
});
