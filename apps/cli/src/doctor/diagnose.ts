import { AuditIntegrity } from '#libs/audit';
import { Clock } from '#libs/clock';
import { Config } from '#libs/config';
import { requireEmbeddedPostgres } from '#libs/embedded-postgres';
import { messageOf } from '#libs/errors';
import { redact } from '#libs/log';
import type { Store } from '#libs/store';
import { hasDatabase, withDatabase } from '../service/database.js';
import { checkFeeds, checkGroups, checkSigning } from './data-checks.js';
import { examine, type Finding } from './finding.js';
import { checkHome, checkHostFile } from './host-checks.js';
import { checkPostgres, checkQueue, checkSchema, checkService, SCHEMA_IS_CURRENT } from './server-checks.js';

/** Looks at what a service with this environment would use. It stores nothing and runs no executor. */
export async function diagnose(environment: NodeJS.ProcessEnv): Promise<Finding[]> {
  let config: Config;
  try {
    config = new Config(environment);
  } catch (error) {
    return [{ check: 'settings', status: 'failed', message: messageOf(error) }];
  }
  const findings = [
    ...(await examine('home', (notes) => checkHome(config, notes))),
    ...(await examine('host-file', (notes) => checkHostFile(config, notes))),
    ...(await examine('service', (notes) => checkService(config, notes))),
    ...(await examine('queue', (notes) => checkQueue(config, notes))),
    ...(await examineDatabase(config)),
  ];
  // People paste this into requests for help.
  const secrets = config.secrets();
  return findings.map((finding) => ({ ...finding, message: redact(finding.message, secrets) }));
}

async function examineDatabase(config: Config): Promise<Finding[]> {
  if (!hasDatabase(config)) {
    return examine('database', () => {
      requireEmbeddedPostgres(config.home);
      return 'The embedded PostgreSQL will be made at first start.';
    });
  }
  try {
    return await withDatabase(config, (store) => examineStored(store, config));
  } catch (error) {
    return [{ check: 'database', status: 'failed', message: messageOf(error) }];
  }
}

async function examineStored(store: Store, config: Config): Promise<Finding[]> {
  const server = await examine('database', (notes) => checkPostgres(store, notes));
  const schema = await examine('schema', () => checkSchema(store));
  if (schema[0]?.message !== SCHEMA_IS_CURRENT) return [...server, ...schema];
  const integrity = new AuditIntegrity(store, config, new Clock());
  return [
    ...server,
    ...schema,
    ...(await examine('feeds', (notes) => checkFeeds(store.db, notes))),
    ...(await examine('groups', (notes) => checkGroups(store.db, config, notes))),
    ...(await examine('signing', async (notes) => checkSigning(await integrity.state(), config, notes))),
  ];
}
