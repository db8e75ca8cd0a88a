import { PrismaPg } from '@prisma/adapter-pg';
import type pg from 'pg';
import { HOUR_MS } from '#libs/clock';
import { packagePath } from '#libs/config';
import { messageOf, Refusal } from '#libs/errors';
import type { Log } from '#libs/log';
import { copyInto } from './copy.js';
import { type Prisma, PrismaClient } from './generated/client.js';
import { migrate } from './migrate.js';
import { CONNECT_TIMEOUT_MS, openPool } from './pool.js';

/** The database, inside or outside a transaction. */
export type Database = Prisma.TransactionClient;

/** By the id of their server process. */
type Connections = Map<number, pg.ClientBase>;

/** Copies rows into a table. */
export type BulkLoad = (table: string) => Promise<void>;

type FirstStep = (client: pg.ClientBase) => Promise<void>;

const POOL_SIZE = 10;

/** The one door to PostgreSQL. */
export class Store {
  private readonly commitHooks = new WeakMap<Database, Set<() => void>>();
  private readonly client: PrismaClient;
  private knownId?: string;

  private constructor(
    pool: pg.Pool,
    private readonly connections: Connections,
    /** For a child process that needs a connection of its own. It may hold a password. */
    readonly url: string,
  ) {
    this.client = new PrismaClient({ adapter: new PrismaPg(pool, { disposeExternalPool: true }) });
  }

  /** Connects and brings the schema up to date. */
  static open(url: string, log: Log): Promise<Store> {
    return Store.connect(url, log, (client) => migrate(client, packagePath('prisma', 'migrations')));
  }

  /** Connects and leaves the schema as it is, which may be older than this version's, or absent. */
  static openAsItIs(url: string, log: Log): Promise<Store> {
    return Store.connect(url, log, () => Promise.resolve());
  }

  private static async connect(url: string, log: Log, firstStep: FirstStep): Promise<Store> {
    const connections: Connections = new Map();
    const pool = openPool(url, log, {
      name: 'patchtide',
      size: POOL_SIZE,
      onConnect(client, pid) {
        connections.set(pid, client);
        client.once('end', () => connections.get(pid) === client && connections.delete(pid));
      },
    });

    try {
      await prepare(pool, firstStep);
    } catch (error) {
      await pool.end();
      if (error instanceof Refusal) throw error;
      throw new Refusal('unavailable', `Cannot use PostgreSQL (see DATABASE_URL): ${messageOf(error)}`);
    }
    return new Store(pool, connections, url);
  }

  get db(): Database {
    return this.client;
  }

  async transaction<Result>(work: (tx: Database) => Promise<Result>): Promise<Result> {
    const hooks = new Set<() => void>();
    const result = await this.client.$transaction(
      (tx) => {
        this.commitHooks.set(tx, hooks);
        return work(tx);
      },
      { maxWait: CONNECT_TIMEOUT_MS, timeout: HOUR_MS },
    );
    for (const hook of hooks) hook();
    return result;
  }

  /** Reads that must agree with each other. */
  snapshot<Result>(work: (tx: Database) => Promise<Result>): Promise<Result> {
    const atLeisure = async (tx: Database): Promise<Result> => {
      // It holds up nobody, so it may wait for a slow reader.
      await tx.$executeRaw`SET LOCAL idle_in_transaction_session_timeout = 0`;
      return work(tx);
    };
    return this.client.$transaction(atLeisure, {
      maxWait: CONNECT_TIMEOUT_MS,
      timeout: HOUR_MS,
      isolationLevel: 'RepeatableRead',
    });
  }

  /** Prisma has no COPY, so this uses the transaction's own connection. Each batch holds whole rows. */
  bulkLoad(tx: Database, columns: string[], batches: AsyncIterable<Buffer>): BulkLoad {
    return async (table) => {
      const connection = await this.connectionOf(tx);
      for await (const batch of batches) await copyInto(connection, table, columns, batch);
    };
  }

  /** The driver's connection under a transaction, for what Prisma cannot do. */
  async connectionOf(tx: Database): Promise<pg.ClientBase> {
    const [own] = await tx.$queryRaw<{ pid: number }[]>`SELECT pg_backend_pid() AS pid`;
    const connection = this.connections.get(own?.pid ?? 0);
    if (!connection)
      throw new Error('The connection has changed its server process. Is a transaction pooler in between?');
    return connection;
  }

  afterCommit(tx: Database, hook: () => void): void {
    const hooks = this.commitHooks.get(tx);
    if (!hooks) throw new Error('afterCommit needs a transaction');
    hooks.add(hook);
  }

  async installationId(): Promise<string> {
    return (this.knownId ??= (await this.client.installation.findFirstOrThrow()).id);
  }

  async close(): Promise<void> {
    await this.client.$disconnect();
  }
}

async function prepare(pool: pg.Pool, firstStep: FirstStep): Promise<void> {
  const client = await pool.connect();
  try {
    const { rows } = await client.query<{ server_encoding: string }>('SHOW server_encoding');
    if (rows[0]?.server_encoding !== 'UTF8') throw new Error('the database must use the UTF8 encoding');
    await firstStep(client);
  } finally {
    client.release();
  }
}

/** Prisma's JSON type refuses interfaces, although they serialise like any other object. */
export function asJson(value: object): Prisma.InputJsonObject {
  return value;
}
