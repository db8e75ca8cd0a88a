import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { closeSync, mkdirSync, openSync, readFileSync, renameSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { packagePath } from '#libs/config';
import { Proxy } from './proxy.js';

export const TOKEN = 'fault-harness-token';

/** One role with a home, a clock and connections of its own, and a supervisor that starts it whenever it ends. */
export class Host {
  /** The role's own ends, as opposed to those that a fault caused. */
  crashes = [];
  isReady = false;
  /** Set while a fault has it to itself. */
  isTaken = false;
  #isExitExpected = false;
  #isRetired = false;

  static async create(name, role, { folder, postgres, redis, hostFile, traps }) {
    const host = Object.assign(new Host(), { name, role, home: join(folder, name) });
    mkdirSync(host.home);
    writeFileSync(join(host.home, 'patchtide.yaml'), JSON.stringify(hostFile));
    const armed = () =>
      host.isReady && !host.isTaken ? [...traps].filter(({ step }) => step.role === role) : [];
    host.database = await Proxy.open(postgres.url, host, armed);
    host.redis = redis && (await Proxy.open(redis.url, host, armed));
    host.proxies = [host.database, host.redis].filter(Boolean);
    host.shiftClock(0);
    host.supervisor = host.#supervise();
    return host;
  }

  shiftClock(shiftMs) {
    const path = join(this.home, 'clock-shift');
    writeFileSync(`${path}.new`, String(Math.round(shiftMs)));
    renameSync(`${path}.new`, path);
    if (this.isReady) this.child.kill('SIGUSR2');
  }

  /** Resolves once its successor is ready. */
  async end(signal) {
    this.#isExitExpected = true;
    this.isReady = false;
    this.child.kill(signal);
    await this.ready();
  }

  async pause(milliseconds) {
    this.child.kill('SIGSTOP');
    await sleep(milliseconds);
    this.child.kill('SIGCONT');
  }

  async ready() {
    const giveUpAt = performance.now() + 600_000;
    while (!this.isReady && !this.#isRetired) {
      if (performance.now() > giveUpAt) throw new Error(`${this.name} does not start: ${this.#lastWords()}`);
      await sleep(50);
    }
  }

  async retire() {
    this.#isRetired = this.#isExitExpected = true;
    this.child.kill('SIGKILL');
    await this.supervisor;
    for (const proxy of this.proxies) proxy.close();
  }

  async #supervise() {
    while (!this.#isRetired) {
      const hasStarted = await this.#runOnce();
      // It refuses to start while a server is away.
      if (!hasStarted) await sleep(500);
    }
  }

  async #runOnce() {
    const log = openSync(join(this.home, 'log'), 'a');
    const clock = packagePath('test', 'faults', 'harness', 'shifted-clock.js');
    const args = ['--import', clock, packagePath('bin', 'patchtide.js'), 'serve', '--role', this.role];
    this.#isExitExpected = false;
    this.child = spawn(process.execPath, args, {
      stdio: ['ignore', 'pipe', log],
      // Out of reach of the terminal's Ctrl-C, which is for the harness.
      detached: true,
      env: {
        PATH: process.env.PATH,
        CLOCK_SHIFT_FILE: join(this.home, 'clock-shift'),
        PATCHTIDE_HOME: this.home,
        PATCHTIDE_PORT: '0',
        PATCHTIDE_ADMIN_TOKEN: TOKEN,
        PATCHTIDE_SHUTDOWN_SECONDS: '1',
        PATCHTIDE_SWEEP_SECONDS: '5',
        DATABASE_URL: this.database.url,
        REDIS_URL: this.redis?.url,
      },
    });
    closeSync(log);

    let hasStarted = false;
    this.child.stdout.setEncoding('utf8').on('data', (text) => {
      if (!/patchtide is (listening|running)/.test(text)) return;
      this.url = /listening on (\S+)/.exec(text)?.[1];
      hasStarted = this.isReady = true;
      // Its clock may have been shifted while it started.
      this.child.kill('SIGUSR2');
    });
    const [code, signal] = await once(this.child, 'exit');
    this.isReady = false;
    if (hasStarted && !this.#isExitExpected)
      this.crashes.push(`${this.name} ended by itself (${code ?? signal}): ${this.#lastWords()}`);
    return hasStarted;
  }

  #lastWords() {
    return readFileSync(join(this.home, 'log'), 'utf8').slice(-1500);
  }
}
