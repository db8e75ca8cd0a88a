import { type ChildProcessWithoutNullStreams, spawn } from 'node:child_process';
import { randomUUID } from 'node:crypto';
import { once } from 'node:events';
import { existsSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { SECRET_VARIABLES } from '#libs/config';
import { codeOf, messageOf } from '#libs/errors';
import type { RunResult } from '../contract.js';
import { cutOff, type Run } from '../run.js';
import { guardProcessTree, type ProcessTree, TREE_VARIABLE } from './process-tree.js';

export interface Launch {
  /** Starts each sentence about it: `The command`. */
  subject: string;
  argv: string[];
  /** Goes to standard input as JSON. */
  input?: object;
  env?: Record<string, string>;
  sudo?: boolean;
  /** Takes standard output, in place of the run's output. */
  onStdout?: (chunk: Buffer) => void;
}

// A daemon that the program started may keep its output open for ever.
const OUTPUT_DRAIN_MS = 1000;

/** Runs a program with no shell and none of the service's secrets, until it exits or the run's signal ends it. */
export async function runProcess(run: Run, launch: Launch): Promise<RunResult> {
  const { subject, input, sudo = false } = launch;
  if (run.signal.aborted) return cutOff(run, subject);

  const mark = randomUUID();
  const { id, group } = run.input;
  const added = {
    ...run.settings.env,
    ...launch.env,
    PATCHTIDE_CYCLE_ID: String(id),
    PATCHTIDE_GROUP: group,
    [TREE_VARIABLE]: mark,
  };
  const inherited = Object.entries(process.env).filter(([name]) => !SECRET_VARIABLES.includes(name));
  const env: NodeJS.ProcessEnv = { ...Object.fromEntries(inherited), ...added };
  const prefix = sudo ? ['sudo', '-n', `--preserve-env=${Object.keys(added).join()}`, '--'] : [];
  const [program = '', ...args] = [...prefix, ...launch.argv];

  let child: ChildProcessWithoutNullStreams;
  try {
    // Its own process group: a timeout reaches its children, and Ctrl-C at the terminal does not.
    child = spawn(program, args, { cwd: run.settings.cwd, env, detached: true });
    if (child.pid === undefined) throw (await once(child, 'error'))[0];
  } catch (error) {
    const outcome = `${subject} could not start: ${whyNotStarted(error, program, run.settings.cwd)}.`;
    return { ending: 'failed', outcome, exitCode: null };
  }
  const tree = guardProcessTree({
    leaderPid: child.pid,
    mark,
    sudo,
    path: env.PATH,
    remainingMs: run.remainingMs,
  });

  const closed = once(child, 'close');
  const keep = (chunk: Buffer): void => {
    run.output.add(chunk);
  };
  child.stdout.on('data', launch.onStdout ?? keep);
  child.stderr.on('data', keep);
  // A program need not read its input.
  child.stdin.on('error', () => undefined).end(input && `${JSON.stringify(input)}\n`);

  const result = await supervise(run, subject, child, tree);
  await Promise.race([closed, sleep(OUTPUT_DRAIN_MS, undefined, { ref: false })]);
  for (const stream of [child.stdin, child.stdout, child.stderr]) stream.destroy();
  return result;
}

async function supervise(
  run: Run,
  subject: string,
  child: ChildProcessWithoutNullStreams,
  tree: ProcessTree,
): Promise<RunResult> {
  try {
    await once(child, 'exit', { signal: run.signal });
  } catch {
    // However it exits now, even with 0, it did not finish its work.
    const result = cutOff(run, subject);
    await tree.end();
    return result;
  }

  if (tree.hasRunOut()) {
    await tree.end();
    return { ending: 'interrupted', outcome: `${subject} outlived the worker's lease.`, exitCode: null };
  }
  const { exitCode, signalCode } = child;
  if (exitCode === null) {
    // What a killed program leaves running has nobody to finish it.
    await tree.end();
    return { ending: 'interrupted', outcome: `${subject} was killed by ${String(signalCode)}.`, exitCode };
  }
  tree.release();
  return {
    ending: exitCode === 0 ? 'succeeded' : 'failed',
    outcome: `${subject} exited with ${exitCode}.`,
    exitCode,
  };
}

function whyNotStarted(error: unknown, program: string, cwd: string): string {
  if (codeOf(error) === 'ENOENT') return `${existsSync(cwd) ? program : cwd} does not exist`;
  if (codeOf(error) === 'EACCES') return `${program} is not executable`;
  return messageOf(error);
}
