import { mkdirSync, mkdtempSync, rmSync, chmodSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { createPostgresBackend, Queue } from 'bullmq';
import { packagePath } from '#libs/config';
import { Host, TOKEN } from './host.js';
import { PostgresServer, RedisServer } from './servers.js';
import { Vendor } from './vendor.js';

const ROLES = ['api', 'api', 'ingest', 'ingest', 'controller', 'controller', 'worker', 'worker', 'worker'];

/** An installation spread over nine hosts, with its servers and its vendor. All of it is on loopback. */
export class World {
  folder = mkdtempSync(join(tmpdir(), 'patchtide-faults-'));
  records = join(this.folder, 'records');
  hosts = [];
  traps = new Set();
  #calls = 0;

  async start(backend, random) {
    // Under root, PostgreSQL runs as another user.
    chmodSync(this.folder, 0o755);
    mkdirSync(this.records);
    this.postgres = await PostgresServer.start(this.folder);
    this.redis = backend === 'redis' ? await RedisServer.start(this.folder) : null;
    this.vendor = await Vendor.open(this, random);

    const run = ['/bin/sh', packagePath('test', 'faults', 'harness', 'executor.sh'), this.records];
    this.hostFile = {
      executors: { once: { kind: 'command', run }, again: { kind: 'command', run, idempotent: true } },
      network: { allowHosts: [this.vendor.address] },
    };
    for (const [index, role] of ROLES.entries())
      this.hosts.push(await Host.create(`${role}-${index + 1}`, role, this));
    await Promise.all(this.hosts.map((host) => host.ready()));
    [{ id: this.installationId }] = await this.postgres.query('SELECT id FROM installation');
  }

  /** As through a load balancer. Rejects unless the answer is a success. */
  async call(method, path, body) {
    const apis = this.hosts.filter(({ role, isReady }) => role === 'api' && isReady);
    if (apis.length === 0) throw new Error('No API is up');
    const response = await fetch(`${apis[this.#calls++ % apis.length].url}/api/v1${path}`, {
      method,
      headers: { authorization: `Bearer ${TOKEN}` },
      body: body && JSON.stringify(body),
      signal: AbortSignal.timeout(60_000),
    });
    const text = await response.text();
    if (!response.ok) throw new Error(`${method} ${path}: ${text}`);
    return text && JSON.parse(text);
  }

  /** Reaches one of the queues with BullMQ alone. */
  async withQueue(name, work) {
    const queue = this.redis
      ? new Queue(name, { connection: this.redis.client, prefix: `bull:patchtide-${this.installationId}` })
      : new Queue(name, { connection: this.postgres.url }, createPostgresBackend);
    queue.on('error', () => undefined);
    try {
      return await work(queue);
    } finally {
      await queue.close();
    }
  }

  stop({ keepFolder = false } = {}) {
    return (this.stopped ??= this.#stop(keepFolder));
  }

  async #stop(keepFolder) {
    await Promise.all(this.hosts.map((host) => host.retire()));
    this.vendor?.close();
    await this.redis?.stop();
    await this.postgres?.stop();
    if (!keepFolder) rmSync(this.folder, { recursive: true, force: true, maxRetries: 5 });
  }
}
