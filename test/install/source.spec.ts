// Builds the last commit from nothing, twice. Needs the npm registry, and takes minutes.
import { chmodSync, mkdirSync, renameSync, rmSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { packagePath } from '#libs/config';
import { deployFile, image } from '../deploy/topologies.js';
import { scratchFolder } from '../support/installations.js';
import { expectToWork, INSTALL_TIMEOUT_MS, run } from './installed.js';

const folder = scratchFolder();

async function clone(name: string) {
  chmodSync(folder, 0o755);
  await run('git', ['clone', '--quiet', packagePath(), name], folder);
  return join(folder, name);
}

it(
  'installs from a git URL, and runs on Node 22 and 24 too',
  async () => {
    const [source, prefix] = [await clone('repository'), join(folder, 'prefix')];
    await run(
      'npm',
      ['install', '--global', '--install-links', '--prefix', prefix, `git+file://${source}`],
      folder,
    );
    rmSync(source, { recursive: true });
    const [program, root] = [join(prefix, 'bin/patchtide'), join(prefix, 'lib/node_modules/patchtide')];
    await expectToWork(program, root);

    for (const major of ['22', '24']) {
      const place = join(folder, `node-${major}`);
      mkdirSync(place);
      await run('npm', ['install', '--no-audit', '--prefix', place, `node@${major}`], place);
      const { nodeVersion } = await expectToWork(program, root, join(place, 'node_modules/node/bin/node'));
      expect(nodeVersion.split('.')[0]).toBe(major);
    }
  },
  INSTALL_TIMEOUT_MS,
);

it(
  "runs from what the Dockerfile's build stage makes and its last stage copies",
  async () => {
    const [source, root] = [await clone('source'), join(folder, 'opt')];
    rmSync(join(source, '.git'), { recursive: true });
    await run('sh', ['-c', /^RUN (npm .*)$/m.exec(deployFile('Dockerfile'))![1]!], source);
    for (const path of image().copied) {
      mkdirSync(dirname(join(root, path)), { recursive: true });
      renameSync(join(source, path), join(root, path));
    }
    rmSync(source, { recursive: true });
    await expectToWork(join(root, 'bin/patchtide.js'), root);
  },
  INSTALL_TIMEOUT_MS,
);
