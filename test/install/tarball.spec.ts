// Needs the npm registry, and Chromium.
import { chmodSync, mkdirSync } from 'node:fs';
import { join } from 'node:path';
import { packagePath } from '#libs/config';
import { scratchFolder } from '../support/installations.js';
import { expectToWork, INSTALL_TIMEOUT_MS, run } from './installed.js';

jest.setTimeout(INSTALL_TIMEOUT_MS);

const OTHER_NODES = ['22', '24'];
const folder = scratchFolder();
const root = join(folder, 'lib/node_modules/patchtide');
const program = join(folder, 'bin/patchtide');
let packed: { filename: string; size: number; files: { path: string }[] };

beforeAll(async () => {
  chmodSync(folder, 0o755);
  [packed] = JSON.parse(await run('npm', ['pack', '--json', '--pack-destination', folder], packagePath()));
  const install = (prefix: string, ...args: string[]) => {
    mkdirSync(prefix, { recursive: true });
    return run('npm', ['install', '--prefer-offline', '--no-audit', '--prefix', prefix, ...args], prefix);
  };
  await Promise.all([
    install(folder, '--global', join(folder, packed.filename)),
    ...OTHER_NODES.map((major) => install(join(folder, `node-${major}`), `node@${major}`)),
  ]);
});

it('holds all that ships, and no source, test or secret', async () => {
  const paths = packed.files.map(({ path }) => path);
  const shipped = (
    await run('git', ['ls-files', 'bin', 'prisma', 'deploy', 'docs', 'examples'], packagePath())
  ).trim();
  const expected = [...shipped.split('\n'), 'package.json', 'README.md', 'LICENSE'];
  expect(paths.filter((path) => !path.startsWith('dist/')).sort()).toEqual(expected.sort());
  expect(paths).toContain('dist/console/index.html');
  expect(paths.filter((path) => /\.spec\.|fixtures|\.tsx?$|tsbuildinfo/.test(path))).toEqual([]);
  expect(packed.size).toBeLessThan(5 * 2 ** 20);
});

it('does the main job and serves the console', async () => {
  expect(await expectToWork(program, root)).toEqual({ nodeVersion: process.versions.node });
});

it.each(OTHER_NODES)('does so on Node %s', async (major) => {
  const { nodeVersion } = await expectToWork(
    program,
    root,
    join(folder, `node-${major}/node_modules/node/bin/node`),
  );
  expect(nodeVersion.split('.')[0]).toBe(major);
});
