// Generates the Prisma client, compiles to dist/ and bundles the console. With --if-stale, only when a source is newer.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, mkdirSync, readdirSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';

const STAMP = 'dist/.built';
const SOURCE_FOLDERS = ['apps', 'libs', 'prisma'];
const API_TYPES = 'apps/console/src/generated/api.ts';

function isStale() {
  if (!existsSync(STAMP)) return true;
  const builtAt = statSync(STAMP).mtimeMs;
  return SOURCE_FOLDERS.flatMap((folder) =>
    readdirSync(folder, { recursive: true }).map((name) => join(folder, name)),
  )
    .filter((path) => /(?<!\.spec)\.(tsx?|prisma|css|html|svg)$/.test(path))
    .some((path) => statSync(path).mtimeMs > builtAt);
}

async function run(script, args, env = {}) {
  const options = { stdio: 'inherit', env: { ...process.env, ...env } };
  const [code] = await once(spawn(process.execPath, [script, ...args], options), 'exit');
  return code === 0;
}

async function buildServer() {
  // `generate` never runs the schema engine, but downloads it unless pointed at some existing file.
  const noDownload = { CHECKPOINT_DISABLE: '1', PRISMA_SCHEMA_ENGINE_BINARY: process.execPath };
  return (
    (await run('node_modules/prisma/build/index.js', ['generate', '--no-hints'], noDownload)) &&
    (await run('node_modules/typescript/bin/tsc', ['-p', 'tsconfig.build.json']))
  );
}

function buildConsole() {
  return run('node_modules/vite/bin/vite.js', ['build', 'apps/console'], { NODE_ENV: 'production' });
}

/** The console's client is typed from the API's own document, so a change that breaks it fails the type check. */
async function writeApiTypes() {
  const { openApiDocument } = await import('../dist/apps/api/src/index.js');
  const { default: openapiTS, astToString } = await import('openapi-typescript');
  const types = await openapiTS(JSON.stringify(await openApiDocument()), { defaultNonNullable: false });
  mkdirSync(dirname(API_TYPES), { recursive: true });
  writeFileSync(API_TYPES, astToString(types));
}

if (!process.argv.includes('--if-stale') || isStale()) {
  rmSync('dist', { recursive: true, force: true });
  if ((await Promise.all([buildServer(), buildConsole()])).includes(false)) process.exit(1);
  await writeApiTypes();
  writeFileSync(STAMP, '');
}
