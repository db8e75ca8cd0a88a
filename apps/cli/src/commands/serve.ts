import { once } from 'node:events';
import { join } from 'node:path';
import { type Command, InvalidArgumentError } from 'commander';
import { Config } from '#libs/config';
import { toList } from '../options.js';
import { ROLE_NAMES, type RoleName } from '../service/roles.js';
import type { Service } from '../service/service.js';
import { stopSignals } from '../service/stop-signals.js';
import { print, say } from '../terminal/output.js';
import { fields } from '../terminal/table.js';

export function addServeCommand(program: Command): void {
  program
    .command('serve')
    .description('run the service')
    .option('--role <roles>', `any of ${ROLE_NAMES.join(',')} (default: all)`, toRoles)
    .action(async ({ role }: { role?: RoleName[] }) => serve(role ?? ROLE_NAMES));
}

function toRoles(text: string, earlier?: RoleName[]): RoleName[] {
  const names = toList(text, earlier);
  const roles = ROLE_NAMES.filter((role) => names.includes(role));
  if (roles.length === 0 || roles.length < new Set(names).size) {
    throw new InvalidArgumentError(`The roles are ${ROLE_NAMES.join(', ')}.`);
  }
  return roles;
}

async function serve(roles: readonly RoleName[]): Promise<never> {
  const config = new Config(process.env);
  const { stop, hurry } = stopSignals();
  const { startService } = await import('../service/service.js');
  const service = await startService(config, roles);

  if (!stop.aborted) {
    const { url, healthUrl } = service;
    print({ url, healthUrl, roles, home: config.home }, banner(config, roles, service));
    await once(stop, 'abort');
  }
  say(
    `Stopping. A running cycle has ${config.shutdownGraceMs / 1000} s to finish; a second Ctrl-C interrupts it.`,
  );
  await service.stop(hurry);
  say('Stopped.');
  // A connection to a queue that is away may still be retrying.
  process.exit(0);
}

function banner(config: Config, roles: readonly RoleName[], { url, healthUrl }: Service): string[] {
  const facts = fields({
    Roles: roles.join(', '),
    Database: config.databaseUrl
      ? 'PostgreSQL at DATABASE_URL'
      : `embedded PostgreSQL in ${join(config.home, 'postgres')}`,
    Queue: `BullMQ on ${config.redisUrl ? 'Redis at REDIS_URL' : 'PostgreSQL'}`,
    'Host file': config.hostFilePath,
    'Admin token': url && (config.adminToken ? 'from PATCHTIDE_ADMIN_TOKEN' : `in ${config.tokenPath}`),
    'Health and metrics': healthUrl,
    'API reference': url && `${url}/api/docs`,
  });
  if (!url) return ['patchtide is running.', facts];

  const command = process.env.npm_command ? 'npx patchtide' : 'patchtide';
  const exposure = ['127.0.0.1', 'localhost', '::1'].includes(config.host)
    ? ''
    : ` (bound to ${config.host})`;
  return [
    `patchtide is listening on ${url}${exposure}`,
    facts,
    '',
    'Next, in another terminal:',
    `  ${command} import FILE --feed vendor`,
    `  ${command} group add web --feed vendor --setup-cost 4000 --disruption-cost 400`,
    `  ${command} status`,
  ];
}
