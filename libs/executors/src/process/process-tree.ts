import { spawn } from 'node:child_process';
import { once } from 'node:events';

export const KILL_GRACE_SECONDS = 5;

/** Inherited by every descendant, so it still marks one that has left its group and lost its parent. */
export const TREE_VARIABLE = 'PATCHTIDE_PROCESS_TREE';

// Reads `/proc/PID/stat:CONTENT` lines. Prints PID:START:GROUP for the living processes that are in the group,
// are marked, were found before, or descend from any of those. START tells a reused id apart.
// The id comes from the path, since a process can put anything in its own name.
const MEMBERS = `
  {
    split($0, path, "/"); pid = path[3]
    if (!sub(/.*\\) /, "") || NF < 20 || $1 == "Z") next
    parent[pid] = $2; start[pid] = $20; leader[pid] = $3
    if ($3 == group || index(ENVIRON["marked"], "/" pid "/")) member[pid] = 1
    if (index(" " ENVIRON["known"], " " pid ":" $20 ":")) member[pid] = 1
  }
  END {
    do {
      added = 0
      for (pid in parent) if (!(pid in member) && (parent[pid] in member)) member[pid] = added = 1
    } while (added)
    for (pid in member) printf "%s:%s:%s ", pid, start[pid], leader[pid]
  }`;

// The group is signalled as one, so that no script outlives a step and starts the next. Without /proc that is all.
const END_TREE = `
  group=$1 mark=$2 known=
  look() {
    marked=$(grep -lsF "$mark" /proc/[0-9]*/environ)
    known=$(grep -as '' /proc/[0-9]*/stat /dev/null | marked=$marked known=$known awk -v group="$group" '${MEMBERS}')
    if [ -e /proc/self/stat ]; then [ -n "$known" ]; else kill -s 0 -- "-$group"; fi
  }
  send() {
    kill -s "$1" -- "-$group"
    for member in $known; do [ "\${member##*:}" = "$group" ] || kill -s "$1" "\${member%%:*}"; done
  }
  look
  send TERM
  sleep ${KILL_GRACE_SECONDS} &
  grace=$!
  while look && kill -s 0 "$grace"; do sleep 0.1; done
  kill "$grace"
  for round in 1 2 3; do
    send KILL
    look || break
  done`;

// Unless it is released, it ends the tree when its input closes: politely, and by force once the grace is over.
// A number on its input is the seconds that it waits for another. The shell cannot read with a timeout, so it ticks.
const WATCHDOG = `
  { [ -n "$3" ] && while sleep 1 && echo tick; do :; done & cat; echo closed; } | {
    left=$3
    while read -r word; do
      case $word in
        release) exit 0 ;;
        closed) break ;;
        tick) [ $((left -= 1)) -gt 0 ] || break ;;
        *) left=$word ;;
      esac
    done
    ${END_TREE}
  }`;
const REMIND_EVERY_MS = 1000;

export interface ProcessTree {
  /** Resolves once every process in the tree has ended or been killed. */
  end(): Promise<void>;
  /** Whether the watchdog may have ended it for lack of time, in which case no exit code tells how it went. */
  hasRunOut(): boolean;
  /** Leaves the tree alone, with whatever a finished program left running. */
  release(): void;
}

interface Guarded {
  leaderPid: number;
  /** The value of `TREE_VARIABLE` in the leader's environment. */
  mark: string;
  /** Only root can end what runs as root. */
  sudo: boolean;
  path: string | undefined;
  remainingMs: (() => number) | undefined;
}

/**
 * The watchdog is a process of its own, so that a killed worker, whose pipes close, leaves no patch
 * run going without a timeout, and a paused one none that another worker is about to repeat.
 */
export function guardProcessTree({ leaderPid, mark, sudo, path, remainingMs }: Guarded): ProcessTree {
  let endsAtMs = Infinity;
  const ticksLeft = (): string => {
    if (!remainingMs) return '';
    const leftMs = Math.max(0, remainingMs());
    endsAtMs = performance.now() + leftMs;
    // The next tick may come at once.
    return String(Math.ceil(leftMs / 1000) + 1);
  };
  const args = [
    '-c',
    WATCHDOG,
    'patchtide-watchdog',
    String(leaderPid),
    `${TREE_VARIABLE}=${mark}`,
    ticksLeft(),
  ];
  const watchdog = spawn(sudo ? 'sudo' : '/bin/sh', sudo ? ['-n', '--', '/bin/sh', ...args] : args, {
    detached: true,
    stdio: ['pipe', 'ignore', 'ignore'],
    env: { PATH: sudo ? path : process.env.PATH, LC_ALL: 'C' },
  });
  const exited = once(watchdog, 'exit').catch(() => undefined);
  watchdog.stdin.on('error', () => undefined);
  const hasRunOut = (): boolean => performance.now() >= endsAtMs;
  const reminder =
    remainingMs &&
    setInterval(() => hasRunOut() || watchdog.stdin.write(`${ticksLeft()}\n`), REMIND_EVERY_MS);

  return {
    hasRunOut,
    async end() {
      clearInterval(reminder);
      watchdog.stdin.end();
      await exited;
      try {
        // In case the watchdog itself was killed.
        process.kill(-leaderPid, 'SIGKILL');
      } catch {
        // The group is gone.
      }
    },
    release() {
      clearInterval(reminder);
      watchdog.stdin.end('release\n');
    },
  };
}
