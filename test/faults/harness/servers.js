import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { createServer } from 'node:net';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { Redis } from 'ioredis';
import pg from 'pg';
import { openEmbeddedPostgres } from '#libs/embedded-postgres';

// The product reads the database's time through clock_timestamp(), which this shadows.
const SHIFTABLE_CLOCK = `
  CREATE SCHEMA faults;
  CREATE TABLE faults.clock AS SELECT interval '0' AS shift;
  CREATE FUNCTION faults.clock_timestamp() RETURNS timestamptz LANGUAGE sql
    AS 'SELECT pg_catalog.clock_timestamp() + shift FROM faults.clock';
  ALTER DATABASE postgres SET search_path = public, faults, pg_catalog`;

/** A PostgreSQL of the run's own. */
export class PostgresServer {
  static async start(folder) {
    const server = new PostgresServer();
    server.embedded = await openEmbeddedPostgres(folder);
    server.pidFile = join(folder, 'postgres', 'data', 'postmaster.pid');
    server.url = server.embedded.url;
    server.pool = new pg.Pool({ connectionString: server.url, max: 2 }).on('error', () => undefined);
    await server.query(SHIFTABLE_CLOCK);
    // Only the loss of the machine would tell the difference.
    await server.query('ALTER SYSTEM SET fsync = off');
    await server.query('SELECT pg_reload_conf()');
    return server;
  }

  async query(text, values) {
    return (await this.pool.query(text, values)).rows;
  }

  /** SIGINT is a clean stop. After SIGQUIT or SIGKILL it must recover from its log. */
  async restart(signal, downMs) {
    process.kill(parseInt(readFileSync(this.pidFile, 'utf8')), signal);
    await sleep(downMs);
    while (!(await this.embedded.revive())) await sleep(100);
  }

  shiftClock(shiftMs) {
    return this.query("UPDATE faults.clock SET shift = $1 * interval '1 millisecond'", [shiftMs]);
  }

  async stop() {
    await this.pool.end();
    await this.embedded.release();
  }
}

/** A Redis of the run's own. It comes back from a restart with its last snapshot, if it has one. */
export class RedisServer {
  static async start(folder) {
    const probe = createServer().listen(0, '127.0.0.1');
    await once(probe, 'listening');
    const server = Object.assign(new RedisServer(), { folder, port: probe.address().port });
    await once(probe.close(), 'close');
    server.url = `redis://127.0.0.1:${server.port}`;
    await server.#launch();
    server.client = new Redis(server.url, { maxRetriesPerRequest: null }).on('error', () => undefined);
    return server;
  }

  async restart(downMs) {
    await this.#kill();
    await sleep(downMs);
    await this.#launch();
  }

  async stop() {
    this.client.disconnect();
    await this.#kill();
  }

  #launch() {
    const options = ['--bind', '127.0.0.1', '--port', String(this.port), '--save', ''];
    this.child = spawn('redis-server', options, { cwd: this.folder });
    return new Promise((resolve, reject) => {
      this.child.on('error', reject).on('exit', () => reject(new Error('redis-server stopped at once')));
      this.child.stdout.on('data', (chunk) => String(chunk).includes('Ready to accept') && resolve());
    });
  }

  async #kill() {
    if (this.child.kill('SIGKILL')) await once(this.child, 'exit');
  }
}
