import pg from 'pg';
import type { Log } from '#libs/log';

export const CONNECT_TIMEOUT_MS = 30_000;

const EVERY_SESSION = {
  // Prisma's adapter sends and reads times without a zone.
  TimeZone: 'UTC',
  // What is read after a lock must include what its last holder wrote.
  default_transaction_isolation: 'read committed',
  // Compiling a query takes longer than running any of ours.
  jit: 'off',
  // A process that is paused or cut off would keep its locks, and the audit log's holds up every other process.
  idle_in_transaction_session_timeout: '30s',
  tcp_keepalives_idle: '10',
  tcp_keepalives_interval: '5',
  tcp_keepalives_count: '4',
};

interface PoolTerms {
  name: string;
  size: number;
  settings?: Record<string, string>;
  onConnect?: (client: pg.ClientBase, serverPid: number) => void;
}

/** A pool that outlives broken connections, and whose connections notice a peer that has vanished. */
export function openPool(url: string, log: Log, { name, size, settings, onConnect }: PoolTerms): pg.Pool {
  const pool = new pg.Pool({
    connectionString: url,
    max: size,
    connectionTimeoutMillis: CONNECT_TIMEOUT_MS,
    // Longer than the wait between any two routine looks, each of which would otherwise start a server process.
    idleTimeoutMillis: 120_000,
    keepAlive: true,
    keepAliveInitialDelayMillis: 10_000,
    application_name: name,
    // eslint-disable-next-line @typescript-eslint/no-misused-promises -- the pool awaits it
    async onConnect(client) {
      // A connection that breaks while in use fails its query, and must not also crash the process.
      client.on('error', () => undefined);
      const { rows } = await client.query<{ pid: number }>(
        'SELECT pg_backend_pid() AS pid, set_config(key, value, false) FROM json_each_text($1)',
        [{ ...EVERY_SESSION, ...settings }],
      );
      onConnect?.(client, rows[0]?.pid ?? 0);
    },
  });
  pool.on('error', (error) => {
    log.warn('database connection lost', { error: error.message });
  });
  return pool;
}
