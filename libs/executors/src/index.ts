export { BoundedOutput } from './bounded-output.js';
export type {
  BatchInput,
  Completion,
  HostResult,
  RunContext,
  RunnableSettings,
  RunResult,
} from './contract.js';
export { KILL_GRACE_SECONDS } from './process/process-tree.js';
export { runExecutor } from './run-executor.js';
