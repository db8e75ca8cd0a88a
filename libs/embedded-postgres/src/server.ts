import { randomUUID } from 'node:crypto';
import { once } from 'node:events';
import { existsSync } from 'node:fs';
import { mkdir, readdir, rm, writeFile } from 'node:fs/promises';
import { type AddressInfo, createServer } from 'node:net';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import lockfile from 'proper-lockfile';
import { serverAccount } from './account.js';
import { locateBinaries, platformPackage } from './binaries.js';
import { Cluster } from './cluster.js';
import { isRunning } from './processes.js';

export interface EmbeddedPostgres {
  url: string;
  /** Starts the server again on the same port if it has died. Resolves to whether it had. */
  revive(): Promise<boolean>;
  /** Stops the server, unless another process still uses it. */
  release(): Promise<void>;
}

const START_ATTEMPTS = 10;

export function hasEmbeddedPostgres(home: string): boolean {
  return existsSync(dataFolder(home));
}

/** Refuses if this platform or this user cannot run it. */
export function requireEmbeddedPostgres(home: string): void {
  serverAccount(dataFolder(home));
  platformPackage();
}

function dataFolder(home: string): string {
  return join(home, 'postgres');
}

/** Starts or joins the PostgreSQL server that keeps its data under `home`. */
export async function openEmbeddedPostgres(home: string): Promise<EmbeddedPostgres> {
  const folder = dataFolder(home);
  const users = join(home, 'postgres-users');
  const ticket = join(users, `${process.pid}-${randomUUID()}`);
  await mkdir(users, { recursive: true, mode: 0o700 });

  const account = serverAccount(folder);
  const cluster = new Cluster(folder, await locateBinaries(account), account);
  const port = await exclusively(users, async () => {
    await cluster.createIfMissing();
    await writeFile(ticket, '');
    return ensureRunning(cluster, freePort);
  });

  return {
    url: cluster.url(port),
    async revive() {
      if (cluster.runningPort()) return false;
      await exclusively(users, () => ensureRunning(cluster, () => Promise.resolve(port)));
      return true;
    },
    release: () =>
      exclusively(users, async () => {
        await rm(ticket, { force: true });
        if (!(await hasLiveUsers(users))) await cluster.stop();
      }),
  };
}

/** Retries, because a killed server's children hold its memory for a moment and a free port can be taken. */
async function ensureRunning(cluster: Cluster, choosePort: () => Promise<number>): Promise<number> {
  for (let attempt = 1; ; attempt++) {
    const running = cluster.runningPort();
    if (running) return running;
    try {
      const port = await choosePort();
      await cluster.start(port);
      return port;
    } catch (error) {
      if (attempt === START_ATTEMPTS) throw error;
      await sleep(500);
    }
  }
}

async function hasLiveUsers(users: string): Promise<boolean> {
  let found = false;
  for (const ticket of await readdir(users)) {
    if (isRunning(parseInt(ticket), '')) found = true;
    else await rm(join(users, ticket), { force: true });
  }
  return found;
}

async function exclusively<Result>(path: string, work: () => Promise<Result>): Promise<Result> {
  const unlock = await lockfile.lock(path, {
    stale: 10_000,
    retries: { retries: 1200, factor: 1, minTimeout: 250 },
  });
  try {
    return await work();
  } finally {
    await unlock();
  }
}

async function freePort(): Promise<number> {
  const server = createServer().listen(0, '127.0.0.1');
  await once(server, 'listening');
  const { port } = server.address() as AddressInfo;
  await once(server.close(), 'close');
  return port;
}
