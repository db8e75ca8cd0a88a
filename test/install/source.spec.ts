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
  'installs from a git URL',
  async () => {
    const [source, prefix] = [await clone('repository'), join(folder, 'prefix')];
    await run(
      'npm',
      ['install', '--global', '--install-links', '--prefix', prefix, `git+file://${source}`],
      folder,
    );
    rmSync(source, { recursive: true });
    await expectToWork(join(prefix, 'bin/patchtide'), join(prefix, 'lib/node_modules/patchtide'));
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
