import { existsSync, mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { ADMIN_TOKEN } from './api.js';
import { Home } from './home.js';
import { isAlive } from './liveness.js';
import { PID_FILE } from './own-home.js';
import { patchtide, Program } from './processes.js';
import { eventually } from './waiting.js';

/** A home, with the environment that goes with it and the processes that run from it. */
export class Installation {
  readonly home = new Home();
  readonly environment: NodeJS.ProcessEnv;
  private readonly started: Program[] = [];

  constructor(environment: NodeJS.ProcessEnv) {
    this.environment = {
      PATCHTIDE_HOME: this.home.path,
      PATCHTIDE_PORT: '0',
      PATCHTIDE_SWEEP_SECONDS: '5',
      PATCHTIDE_ADMIN_TOKEN: ADMIN_TOKEN,
      ...environment,
    };
  }

  start(args: string[], extra = {}) {
    const program = new Program(args, { ...this.environment, ...extra });
    this.started.push(program);
    return program;
  }

  serve(args: string[] = [], extra = {}) {
    return this.start(['serve', ...args], extra).ready();
  }

  run(args: string[], extra = {}) {
    return patchtide(args, { ...this.environment, ...extra });
  }

  async remove() {
    await Promise.all(this.started.map((program) => program.kill()));
    await stopPostgresIn(this.home.path);
    this.home.remove();
  }
}

/** The embedded server outlives a patchtide that was killed. */
export async function stopPostgresIn(home: string) {
  const pidFile = join(home, PID_FILE);
  const pid = existsSync(pidFile) && parseInt(readFileSync(pidFile, 'utf8'));
  if (!pid || !isAlive(pid)) return;
  process.kill(pid, 'SIGINT');
  await eventually('PostgreSQL to stop', () => !existsSync(pidFile));
}

/** Makes installations that last until the end of the suite. */
export function installations() {
  const made: Installation[] = [];
  afterAll(() => Promise.all(made.map((installation) => installation.remove())));
  return (environment: NodeJS.ProcessEnv = {}) => {
    const installation = new Installation(environment);
    made.push(installation);
    return installation;
  };
}

/** A folder outside the checkout that lasts until the end of the suite. */
export function scratchFolder() {
  const folder = mkdtempSync(join(tmpdir(), 'patchtide-test-'));
  afterAll(() => {
    rmSync(folder, { recursive: true, force: true, maxRetries: 5 });
  });
  return folder;
}
