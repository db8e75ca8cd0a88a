import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import pg from 'pg';
import { packagePath } from '#libs/config';
import { openEmbeddedPostgres } from '#libs/embedded-postgres';
import { cpuMs, MemoryWatch } from './processes.js';

const TOKEN = 'bench-token-that-is-long-enough-to-be-accepted';
export const ROLES = ['api', 'ingest', 'controller', 'worker'];

/** The real `patchtide serve`, on an embedded PostgreSQL with its default settings. */
export class BenchService {
  /** By their roles. */
  processes = new Map();

  /** A home that is given is kept, with its database. */
  static async open(home) {
    const service = new BenchService();
    service.isTemporary = !home;
    service.home = home ?? mkdtempSync(join(tmpdir(), 'patchtide-bench-'));
    service.postgres = await openEmbeddedPostgres(service.home);
    service.database = new pg.Client(service.postgres.url);
    await service.database.connect();
    return service;
  }

  /** Starts a process for each of `roles`, which is one role or several with commas. */
  async serve(roles = [ROLES.join()], env = {}) {
    for (const role of roles) {
      const child = spawn(process.execPath, [packagePath('bin', 'patchtide.js'), 'serve', '--role', role], {
        env: {
          PATH: process.env.PATH,
          NODE_OPTIONS: process.env.NODE_OPTIONS,
          PATCHTIDE_HOME: this.home,
          PATCHTIDE_PORT: '0',
          PATCHTIDE_ADMIN_TOKEN: TOKEN,
          PATCHTIDE_LOG_LEVEL: 'warn',
          PATCHTIDE_REQUESTS_PER_MINUTE: '1000000',
          ...env,
        },
        stdio: ['ignore', 'pipe', 'inherit'],
      });
      const exited = once(child, 'exit');
      this.processes.set(role, { child, exited, memory: new MemoryWatch(child.pid) });
      const [greeting] = await Promise.race([once(child.stdout, 'data'), exited]);
      if (child.exitCode !== null) throw new Error(`The ${role} process did not start.`);
      if (role.includes('api')) this.url = /listening on (\S+)/.exec(greeting)[1];
    }
  }

  /** A plain object goes as JSON. A path is under /api/v1 unless it is /metrics. */
  async call(method, path, body) {
    const isJson = body?.constructor === Object;
    const response = await fetch(`${this.url}${path === '/metrics' ? '' : '/api/v1'}${path}`, {
      method,
      headers: { authorization: `Bearer ${TOKEN}`, ...(isJson && { 'content-type': 'application/json' }) },
      body: isJson ? JSON.stringify(body) : body,
    });
    const text = await response.text();
    if (!response.ok) throw new Error(`${method} ${path}: ${text}`);
    return response.headers.get('content-type')?.includes('json') ? JSON.parse(text) : text;
  }

  async addFeed(name) {
    await this.call('POST', '/feeds', { name, kind: 'push' });
    return name;
  }

  upload(feed, content) {
    return this.call('POST', `/feeds/${feed}/documents`, content);
  }

  /** The first column of the first row. */
  async value(sql, values) {
    return (await this.database.query({ text: sql, values, rowMode: 'array' })).rows[0]?.[0];
  }

  /** Waits until the controller has seen every change. */
  async settled() {
    const isBehind = `SELECT EXISTS (SELECT FROM patch_group WHERE wake_at <= now())
      OR EXISTS (SELECT FROM group_feed JOIN feed ON feed.id = feed_id WHERE revision > seen_revision)`;
    while (await this.value(isBehind)) {
      for (const [role, { child }] of this.processes) {
        if (child.exitCode !== null) throw new Error(`The ${role} process has ended.`);
      }
      await sleep(50);
    }
  }

  /** So far, by role and for PostgreSQL. */
  cpuMs() {
    const postmaster = parseInt(readFileSync(join(this.home, 'postgres', 'data', 'postmaster.pid'), 'utf8'));
    const pids = [...this.processes].map(([role, { child }]) => [role, child.pid]);
    return new Map([...pids, ['PostgreSQL', postmaster]].map(([name, pid]) => [name, cpuMs(pid)]));
  }

  /** What all processes together spend meanwhile. */
  async cpuMsOf(work) {
    const total = () => [...this.cpuMs().values()].reduce((sum, ms) => sum + ms);
    const before = total();
    await work();
    return total() - before;
  }

  peakMemory(role = ROLES.join()) {
    return this.processes.get(role).memory.peaks();
  }

  async stopServing() {
    for (const { child, memory } of this.processes.values()) {
      memory.stop();
      child.kill();
    }
    await Promise.all([...this.processes.values()].map(({ exited }) => exited));
    this.processes.clear();
  }

  async close() {
    await this.stopServing();
    await this.database.end();
    await this.postgres.release();
    if (this.isTemporary) rmSync(this.home, { recursive: true });
  }
}

/** Closes the service whatever `work` does. */
export async function withService(work, home) {
  const service = await BenchService.open(home);
  try {
    return await work(service);
  } finally {
    await service.close();
  }
}
