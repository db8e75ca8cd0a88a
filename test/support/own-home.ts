import { existsSync, readFileSync } from 'node:fs';
import { ADMIN_TOKEN } from './api.js';
import { redisUrl } from './database.js';
import { Home } from './home.js';
import { isAlive } from './liveness.js';
import { Program } from './processes.js';
import { eventually } from './waiting.js';

export const PID_FILE = 'postgres/data/postmaster.pid';

/** Real processes on the real clock, with a new home and embedded PostgreSQL for each test. */
export class OwnHome {
  home!: Home;
  private started: Program[] = [];

  constructor() {
    beforeEach(() => {
      this.home = new Home();
    });
    afterEach(async () => {
      for (const program of this.started.splice(0)) await program.kill();
      if (existsSync(this.home.file(PID_FILE)) && isAlive(this.postgresPid())) {
        process.kill(this.postgresPid(), 'SIGINT');
        await eventually('PostgreSQL to stop', () => !existsSync(this.home.file(PID_FILE)));
      }
      this.home.remove();
    });
  }

  environment(extra = {}) {
    return {
      PATCHTIDE_HOME: this.home.path,
      PATCHTIDE_PORT: '0',
      PATCHTIDE_SWEEP_SECONDS: '5',
      PATCHTIDE_ADMIN_TOKEN: ADMIN_TOKEN,
      REDIS_URL: redisUrl(),
      ...extra,
    };
  }

  serve(args: string[] = [], extra = {}) {
    const program = new Program(['serve', ...args], this.environment(extra));
    this.started.push(program);
    return program.ready();
  }

  postgresPid() {
    return parseInt(readFileSync(this.home.file(PID_FILE), 'utf8'));
  }
}

export function critical(count: number) {
  return Array.from({ length: count }, (_, n) => ({
    id: `LIVE-${n}`,
    published: new Date().toISOString(),
    severity: 'critical',
  }));
}
