// Needs the npm registry, and Chromium.
import { chmodSync } from 'node:fs';
import { join } from 'node:path';
import { packagePath } from '#libs/config';
import { scratchFolder } from '../support/installations.js';
import { expectToWork, INSTALL_TIMEOUT_MS, run } from './installed.js';

jest.setTimeout(INSTALL_TIMEOUT_MS);

const folder = scratchFolder();
const root = join(folder, 'lib/node_modules/patchtide');
const program = join(folder, 'bin/patchtide');
let packed: { filename: string; size: number; files: { path: string }[] };

beforeAll(async () => {
  chmodSync(folder, 0o755);
  [packed] = JSON.parse(await run('npm', ['pack', '--json', '--pack-destination', folder], packagePath()));
  const tarball = join(folder, packed.filename);
  await run(
    'npm',
    ['install', '--prefer-offline', '--no-audit', '--global', '--prefix', folder, tarball],
    folder,
  );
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
