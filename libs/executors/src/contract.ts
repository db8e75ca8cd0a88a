import type { ExecutorSettings, HostFile } from '#libs/config';
import type { Affected } from '#libs/feeds';
import type { BoundedOutput } from './bounded-output.js';

export type RunnableSettings = Exclude<ExecutorSettings, { kind: 'manual' }>;

/** More fields may be present. Commands, hooks and webhooks get them all as JSON. */
export interface BatchInput {
  id: number;
  group: string;
  trigger: string;
  retryOf: number | null;
  dryRun: boolean;
  idempotencyKey: string;
  batch: { number: number; of: number };
  /** Empty when the group names no hosts, which means the executor's own default. */
  hosts: string[];
  advisories: {
    id: string;
    /** Those that lack it. Empty when that is unknown, which means all. */
    hosts: string[];
    affected: Affected[];
  }[];
}

export interface HostResult {
  host: string;
  outcome: 'succeeded' | 'failed';
  message: string;
  rebootRequired?: boolean;
  /** For `readInventory`. Also after a failure, and never on a dry run. */
  inventory?: { os: string; content: Buffer };
}

export interface RunResult {
  /** `stopped` means that the caller's signal ended it, and `interrupted` that something else killed it. */
  ending: 'succeeded' | 'failed' | 'interrupted' | 'stopped';
  outcome: string;
  exitCode: number | null;
  /** It failed by being cut off, not by its own verdict. */
  isHalfDone?: boolean;
  /** One for every host of the batch, when the executor knows hosts apart. */
  hosts?: HostResult[];
}

/** What a webhook's receiver reports when it has finished. */
export interface Completion {
  outcome: 'succeeded' | 'failed';
  note?: string;
  hosts?: { host: string; outcome: 'succeeded' | 'failed'; message?: string }[];
}

export interface RunContext {
  output: BoundedOutput;
  stop: AbortSignal;
  /** The time left until the caller aborts `stop`, which may grow. Programs end then even if the caller is paused. */
  remainingMs?: () => number;
  network: HostFile['network'];
  /** `wait` rejects when its signal is aborted. */
  callback: { url: string; token: string; wait(signal: AbortSignal): Promise<Completion> };
}
