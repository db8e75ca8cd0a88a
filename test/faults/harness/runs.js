import { spawnSync } from 'node:child_process';
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';

/** What the executor itself recorded, in the order in which its runs began. */
export function readRuns({ records }) {
  const path = join(records, 'runs');
  const lines = existsSync(path) ? readFileSync(path, 'utf8').split('\n').slice(0, -1) : [];
  const runs = [];
  for (const [event, file] of lines.map((line) => line.split(' '))) {
    if (event === 'finished') {
      runs.findLast((run) => run.file === file).isFinished = true;
      continue;
    }
    const input = JSON.parse(readFileSync(join(records, file), 'utf8'));
    const { id: cycleId, group, batch } = input;
    const advisories = input.advisories.map(({ id }) => id);
    runs.push({ file, cycleId, group, batch, advisories, hasOverlapped: event === 'overlapped' });
  }
  return runs;
}

export function isBeingPatched({ records }, group) {
  return spawnSync('flock', ['-n', join(records, `lock-${group}`), 'true']).status !== 0;
}

/** Whether every batch of the cycle ran to its end. */
export function isCarriedOut(runs, cycleId) {
  const finished = runs.filter((run) => run.cycleId === cycleId && run.isFinished);
  return (
    finished.length > 0 && new Set(finished.map(({ batch }) => batch.number)).size === finished[0].batch.of
  );
}
