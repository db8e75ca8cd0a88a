import { mkdir } from 'node:fs/promises';
import type { Config } from '#libs/config';
import { hasEmbeddedPostgres, openEmbeddedPostgres } from '#libs/embedded-postgres';
import { Log } from '#libs/log';
import { Store } from '#libs/store';

export function hasDatabase({ databaseUrl, home }: Config): boolean {
  return databaseUrl !== undefined || hasEmbeddedPostgres(home);
}

/** For a command that works on the database itself, with or without a running service. It migrates nothing. */
export async function withDatabase<Result>(
  config: Config,
  work: (store: Store) => Promise<Result>,
): Promise<Result> {
  if (config.databaseUrl) return withStore(config.databaseUrl, work);
  await mkdir(config.home, { recursive: true, mode: 0o700 });
  const postgres = await openEmbeddedPostgres(config.home);
  try {
    return await withStore(postgres.url, work);
  } finally {
    await postgres.release();
  }
}

async function withStore<Result>(url: string, work: (store: Store) => Promise<Result>): Promise<Result> {
  const store = await Store.openAsItIs(url, new Log('silent'));
  try {
    return await work(store);
  } finally {
    await store.close();
  }
}
