// What Linux knows of a process and its descendants.
import { readFileSync } from 'node:fs';

const MS_PER_TICK = 10;

/** Empty once the process has ended. */
function read(pid, file) {
  try {
    return readFileSync(`/proc/${pid}/${file}`, 'utf8');
  } catch {
    return '';
  }
}

function childrenOf(pid) {
  return read(pid, `task/${pid}/children`).split(' ').filter(Boolean);
}

/** User and system time, with that of all its descendants, living or ended. */
export function cpuMs(pid) {
  const ticks = read(pid, 'stat').split(') ').at(-1).split(' ').slice(11, 15);
  const own = ticks.reduce((sum, value) => sum + Number(value), 0) * MS_PER_TICK;
  return childrenOf(pid).reduce((sum, child) => sum + cpuMs(child), own);
}

function peakMb(pid) {
  return Number(/VmHWM:\s+(\d+)/.exec(read(pid, 'status'))?.[1] ?? 0) / 1024;
}

/** Peak resident sizes. A parser outlives its last task by many seconds, so a look each second sees its peak. */
export class MemoryWatch {
  childMb = 0;

  constructor(pid) {
    this.pid = pid;
    this.timer = setInterval(() => this.peaks(), 1000).unref();
  }

  peaks() {
    this.childMb = Math.max(this.childMb, ...childrenOf(this.pid).map(peakMb));
    return { ownMb: peakMb(this.pid), childMb: this.childMb };
  }

  stop() {
    clearInterval(this.timer);
  }
}
