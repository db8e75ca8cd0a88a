import 'reflect-metadata';
import { readFile, rm, writeFile } from 'node:fs/promises';
import { setFlagsFromString } from 'node:v8';
import { type DynamicModule, type INestApplicationContext, Module, type Type } from '@nestjs/common';
import { NestFactory } from '@nestjs/core';
import { ApiModule, createApi, createHealthServer, Requests } from '#apps/api';
import { ControllerModule } from '#apps/controller';
import { IngestModule } from '#apps/ingest';
import { WorkerModule, WorkerRole } from '#apps/worker';
import { Clock } from '#libs/clock';
import { type Config, HEAP_GROWTH_FLAG } from '#libs/config';
import { Refusal } from '#libs/errors';
import { Log } from '#libs/log';
import { Lifecycle, MonitoringModule } from '#libs/monitoring';
import { RetentionModule } from '#libs/retention';
import { FirstAdmin, TokensModule } from '#libs/tokens';
import { openPlatform } from './platform.js';
import { checkPort, localUrl } from './ports.js';
import type { RoleName } from './roles.js';
import { Teardown } from './teardown.js';

export interface Service {
  /** Null without the api role. */
  url: string | null;
  /** Null without PATCHTIDE_HEALTH_PORT. */
  healthUrl: string | null;
  app: INestApplicationContext;
  /** Running cycles and requests may finish until the configured grace is over, or until `hurry`. */
  stop(hurry?: AbortSignal): Promise<void>;
}

const ROLE_MODULES: Record<RoleName, Type[]> = {
  api: [ApiModule],
  ingest: [IngestModule],
  controller: [ControllerModule, RetentionModule],
  worker: [WorkerModule],
};
const NEST_OPTIONS = { logger: false, abortOnError: false } as const;

@Module({ imports: [MonitoringModule, TokensModule] })
class ServiceModule {}

/** Runs the given roles in this process. */
export async function startService(
  config: Config,
  roles: readonly RoleName[],
  clock = new Clock(),
): Promise<Service> {
  setFlagsFromString(HEAP_GROWTH_FLAG);
  await checkSettings(config, roles);
  const log = new Log(config.logLevel, () => config.secrets());
  const lifecycle = new Lifecycle(roles);
  const teardown = new Teardown(log);
  try {
    const platform = await openPlatform(config, lifecycle, clock, log, teardown);
    const root = {
      module: ServiceModule,
      imports: [platform, ...roles.flatMap((role) => ROLE_MODULES[role])],
    };
    const start = roles.includes('api') ? startWithApi : startWithoutApi;
    const { app, url } = await start(root, teardown, config);
    const healthUrl = await serveHealth(app, teardown, config);
    lifecycle.phase = 'running';
    log.info('started', { roles });

    const stop = async (hurry = new AbortController().signal): Promise<void> => {
      lifecycle.phase = 'stopping';
      log.info('stopping', { roles });
      const graceOver = new AbortController();
      const timer = setTimeout(() => {
        graceOver.abort();
      }, config.shutdownGraceMs);
      const deadline = AbortSignal.any([hurry, graceOver.signal]);
      // The worker first, so that the API still answers while a patch run finishes.
      if (roles.includes('worker')) await app.get(WorkerRole).drain(deadline);
      if (roles.includes('api')) await app.get(Requests).drain(deadline);
      clearTimeout(timer);
      await teardown.run();
    };
    return { url, healthUrl, app, stop };
  } catch (error) {
    await teardown.run();
    throw error;
  }
}

/** Before any role starts, so that a start that is going to fail patches nothing. */
async function checkSettings(config: Config, roles: readonly RoleName[]): Promise<void> {
  const { host, port, healthPort } = config;
  config.hostFile();
  if (healthPort) await checkPort(host, healthPort, 'PATCHTIDE_HEALTH_PORT');
  if (!roles.includes('api')) return;
  await checkPort(host, port, 'PATCHTIDE_PORT');
  if (healthPort && healthPort === port) {
    throw new Refusal('invalid', 'PATCHTIDE_HEALTH_PORT must differ from PATCHTIDE_PORT.');
  }
}

type Started = Pick<Service, 'app' | 'url'>;

async function startWithoutApi(root: DynamicModule, teardown: Teardown): Promise<Started> {
  const app = await NestFactory.createApplicationContext(root, NEST_OPTIONS);
  teardown.add(() => app.close());
  return { app, url: null };
}

async function startWithApi(root: DynamicModule, teardown: Teardown, config: Config): Promise<Started> {
  const app = await createApi(root, NEST_OPTIONS);
  teardown.add(() => app.close());
  await app.get(FirstAdmin).ensure();
  await app.listen(config.port, config.host);

  const url = localUrl(app.getHttpServer());
  await writeFile(config.addressPath, url);
  teardown.add(async () => {
    const current = await readFile(config.addressPath, 'utf8').catch(() => null);
    if (current === url) await rm(config.addressPath);
  });
  return { app, url };
}

async function serveHealth(
  app: INestApplicationContext,
  teardown: Teardown,
  { host, healthPort }: Config,
): Promise<string | null> {
  if (healthPort === undefined) return null;
  const health = createHealthServer(app);
  teardown.add(() => health.close());
  await health.listen({ host, port: healthPort });
  return localUrl(health.server);
}
