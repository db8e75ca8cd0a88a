import { mkdir } from 'node:fs/promises';
import { type DynamicModule, Module } from '@nestjs/common';
import { Clock, Ticker } from '#libs/clock';
import { Config } from '#libs/config';
import { openEmbeddedPostgres } from '#libs/embedded-postgres';
import { Log } from '#libs/log';
import { Lifecycle } from '#libs/monitoring';
import { Queues } from '#libs/queue';
import { Store } from '#libs/store';
import type { Teardown } from './teardown.js';

const REVIVE_EVERY_MS = 5000;

@Module({})
class PlatformModule {}

/** Opens what every role stands on, and offers it to all modules. */
export async function openPlatform(
  config: Config,
  lifecycle: Lifecycle,
  clock: Clock,
  log: Log,
  teardown: Teardown,
): Promise<DynamicModule> {
  await mkdir(config.home, { recursive: true, mode: 0o700 });
  const databaseUrl = config.databaseUrl ?? (await runEmbeddedPostgres(config, log, teardown));

  const store = await Store.open(databaseUrl, log);
  teardown.add(() => store.close());
  const installationId = await store.installationId();
  const queues = await Queues.open({ databaseUrl, redisUrl: config.redisUrl, installationId }, log);
  teardown.add(() => queues.close());

  const providers = [
    { provide: Config, useValue: config },
    { provide: Clock, useValue: clock },
    { provide: Lifecycle, useValue: lifecycle },
    { provide: Log, useValue: log },
    { provide: Store, useValue: store },
    { provide: Queues, useValue: queues },
  ];
  return { module: PlatformModule, global: true, providers, exports: providers };
}

async function runEmbeddedPostgres({ home }: Config, log: Log, teardown: Teardown): Promise<string> {
  const postgres = await openEmbeddedPostgres(home);
  teardown.add(() => postgres.release());
  const watcher = new Ticker(
    REVIVE_EVERY_MS,
    async () => {
      if (await postgres.revive()) log.warn('embedded PostgreSQL had stopped and is running again');
    },
    (error) => {
      log.error('embedded PostgreSQL cannot be restarted', error);
    },
  );
  teardown.add(() => watcher.stop());
  return postgres.url;
}
