import { existsSync, readFileSync } from 'node:fs';
import { DAY_MS } from '#libs/clock';
import type { Config } from '#libs/config';
import { counted, duration } from '#libs/phrases';
import { askRedis } from '#libs/queue';
import { appliedMigrations, missingMigrations, shippedMigrations, type Store } from '#libs/store';
import { checkPort, urlOf } from '../service/ports.js';
import type { Notes } from './finding.js';

const ANSWER_WITHIN_MS = 5000;
const MAX_CLOCK_GAP_MS = 5000;

interface ServerFacts {
  version: string;
  isReadOnly: boolean;
  isDurable: boolean;
  mayCreate: boolean;
  nowMs: number;
}

export async function checkPostgres({ db }: Store, notes: Notes): Promise<string> {
  const askedAt = Date.now();
  const [{ version, isReadOnly, isDurable, mayCreate, nowMs }] = await db.$queryRaw<[ServerFacts]>`
    SELECT split_part(current_setting('server_version'), ' ', 1) AS version,
      current_setting('transaction_read_only')::boolean AS "isReadOnly",
      current_setting('fsync')::boolean AND current_setting('synchronous_commit') <> 'off' AS "isDurable",
      coalesce(has_schema_privilege(current_schema(), 'CREATE'), false) AS "mayCreate",
      (extract(epoch FROM clock_timestamp()) * 1000)::float8 AS "nowMs"`;
  if (isReadOnly) notes.fail('It is read-only. Does DATABASE_URL name a standby?');
  if (!mayCreate) notes.fail('Its user cannot create tables. Make that user the owner of the database.');
  if (!isDurable) {
    notes.warn(
      'fsync or synchronous_commit is off, so after a crash it may forget a patch run and allow it again.',
    );
  }
  const gapMs = Math.max(askedAt - nowMs, nowMs - Date.now());
  if (gapMs > MAX_CLOCK_GAP_MS)
    notes.warn(`Its clock and this host's are ${duration(gapMs / DAY_MS)} apart.`);
  return `PostgreSQL ${version} answers.`;
}

export const SCHEMA_IS_CURRENT = 'The tables are those of this version.';

export async function checkSchema(store: Store): Promise<string> {
  const applied = await store.snapshot(async (tx) => appliedMigrations(await store.connectionOf(tx)));
  const { length } = missingMigrations(applied, shippedMigrations());
  return length === 0 ? SCHEMA_IS_CURRENT : `The next start applies ${counted(length, 'migration')}.`;
}

export async function checkQueue({ redisUrl }: Config, notes: Notes): Promise<string> {
  if (!redisUrl) return 'BullMQ uses the database.';
  const facts = await askRedis(redisUrl, ANSWER_WITHIN_MS);
  if (facts.get('role') === 'slave') notes.fail('Redis is a replica, which takes no jobs.');
  if (facts.get('maxmemory_policy') !== 'noeviction')
    notes.warn('Redis may evict jobs: set maxmemory-policy noeviction.');
  if (facts.get('aof_enabled') === '0')
    notes.warn('Redis forgets its jobs at a restart, which delays them: set appendonly yes.');
  return `Redis ${facts.get('redis_version') ?? ''} answers.`;
}

/** Asks the service that runs from this home. If there is none, its port should be free. */
export async function checkService(
  { addressPath, host, port, healthPort }: Config,
  notes: Notes,
): Promise<string> {
  const announced = existsSync(addressPath) ? readFileSync(addressPath, 'utf8') : null;
  const url = healthPort ? urlOf(host, healthPort) : announced;
  const signal = AbortSignal.timeout(ANSWER_WITHIN_MS);
  const answer = url ? await fetch(`${url}/readyz`, { signal }).catch(() => null) : null;
  if (!answer) {
    await checkPort(host, port, 'PATCHTIDE_PORT');
    return `None answers from this home, and port ${port} is free.`;
  }
  const { detail } = (await answer.json().catch(() => ({}))) as { detail?: string };
  if (!answer.ok) notes.fail(`${answer.url} answers ${answer.status}. ${detail ?? 'Is it patchtide?'}`);
  return `It is ready at ${String(url)}.`;
}
