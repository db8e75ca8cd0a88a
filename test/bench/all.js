// Runs each benchmark in a process of its own.
import { spawnSync } from 'node:child_process';
import { join } from 'node:path';

for (const name of ['hybrid-solve', 'replay', 'load', 'latency', 'scale']) {
  const { status } = spawnSync(process.execPath, [join(import.meta.dirname, `${name}.js`)], {
    stdio: 'inherit',
  });
  if (status !== 0) process.exitCode = 1;
}
