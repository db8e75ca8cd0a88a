// `npm run record-release`: keeps what this version stores and promises, for every later version to be held to.
import { spawnSync } from 'node:child_process';
import { cpSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { packagePath, packageVersion } from '#libs/config';
import { program } from '../../apps/cli/src/program.js';
import { scratchFolder } from '../support/installations.js';
import { metricNames } from '../support/metrics.js';
import { patchtide } from '../support/processes.js';
import { RunningService } from '../support/running-service.js';
import { describeCommand } from './cli-breaks.js';
import { embeddedPostgresMajor, fieldsOf, FIXTURES, presentOpenApi } from './releases.js';
import { makeHistory } from './rich-history.js';
import { storedAnswers } from './stored-answers.js';

const TRANSIENT_TABLES = ['outbox_job', 'session', 'sign_in_failure'];

const world = RunningService.forSuite();
const draft = scratchFolder();
const version = packageVersion();

it(`records release ${version}`, async () => {
  const { stdout: tag } = spawnSync('git', ['tag', '--list', `v${version}`], {
    cwd: packagePath(),
    encoding: 'utf8',
  });
  if (tag) throw new Error(`Version ${version} is released, so its record stands. Raise the version first.`);
  const save = (name: string, value: unknown) => {
    writeFileSync(join(draft, name), `${JSON.stringify(value, null, 1)}\n`);
  };

  const { executorInput, ...story } = await makeHistory(world);
  await world.goTo(world.in(0.1));
  await world.ask('sign');
  // From here on nothing writes, so the answers and the backup agree.
  await world.restart(['api']);
  expect(await world.api.get('/audit/verify')).toMatchObject({ valid: true });
  const environment = { PATCHTIDE_HOME: world.home.path, DATABASE_URL: world.databaseUrl };
  expect(await patchtide(['backup', join(draft, 'backup.tar.gz')], environment)).toMatchObject({
    code: 0,
    stderr: '',
  });

  const exported: string = await world.api.get('/audit/export');
  save('answers.json', await storedAnswers(world.api));
  save('openapi.json', presentOpenApi());
  save('cli.json', describeCommand(program));
  writeFileSync(join(draft, 'audit-export.jsonl.gz'), gzipSync(exported));
  save('release.json', {
    time: world.in(0),
    ...story,
    publicKey: await world.api.get('/audit/public-key'),
    migrations: await world.sql('SELECT migration_name AS name, checksum FROM _prisma_migrations ORDER BY 1'),
    embeddedPostgresMajor: embeddedPostgresMajor(),
    executorInputFields: fieldsOf(executorInput),
    metrics: await metricNames(world.api.url),
  });

  await warnOfEmptyTables();

  const folder = join(FIXTURES, version);
  rmSync(folder, { recursive: true, force: true });
  cpSync(draft, folder, { recursive: true });
}, 600_000);

async function warnOfEmptyTables() {
  const tables = await world.sql("SELECT tablename AS name FROM pg_tables WHERE schemaname = 'public'");
  for (const { name } of tables.filter((table) => !TRANSIENT_TABLES.includes(table.name))) {
    const rows = await world.sql(`SELECT FROM "${name}" LIMIT 1`);
    if (rows.length === 0) console.warn(`The record has nothing in ${name}: extend rich-history.ts.`);
  }
}
