import { execFile, spawn } from 'node:child_process';
import { once } from 'node:events';
import { chownSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { promisify } from 'node:util';
import { packageVersion } from '#libs/config';
import { launchChromium } from '../browser/support/visitor.js';
import { Api, GroupHandle } from '../support/api.js';
import { stopPostgresIn } from '../support/installations.js';

export const INSTALL_TIMEOUT_MS = 900_000;
const NOBODY = 65_534;

/** Runs a program as from a fresh shell: without the settings that `npm run` passes down. */
export async function run(command: string, args: string[], cwd: string) {
  const env = Object.fromEntries(
    Object.entries(process.env).filter(([name]) => !/^(npm_|NODE_ENV$)/.test(name)),
  );
  env.PATH = env
    .PATH!.split(':')
    .filter((folder) => !folder.endsWith('node_modules/.bin'))
    .join(':');
  return (await promisify(execFile)(command, args, { cwd, env, maxBuffer: Infinity })).stdout;
}

/**
 * Does the main job with an installed program alone: advisories in, a decision, a patch run, the proof, the
 * console. Under root it runs as nobody, who like a service's user cannot write to the installation.
 */
export async function expectToWork(program: string, root: string, node = process.execPath) {
  const folder = mkdtempSync(join(tmpdir(), 'patchtide-test-'));
  const account = process.getuid?.() === 0 ? { uid: NOBODY, gid: NOBODY } : {};
  if (account.uid) chownSync(folder, account.uid, account.gid);
  const home = join(folder, '.patchtide');
  const env = {
    PATH: `${dirname(node)}:/usr/bin:/bin`,
    HOME: folder,
    PATCHTIDE_PORT: '0',
    PATCHTIDE_CONFIG_FILE: 'patchtide.yaml',
  };
  const options = { cwd: folder, env, ...account };
  const cli = async (...args: string[]) =>
    JSON.parse((await promisify(execFile)(program, [...args, '--json'], options)).stdout);
  writeFileSync(join(folder, 'patchtide.yaml'), 'executors: { echo: { kind: command, run: [cat] } }', {
    mode: 0o644,
  });

  const service = spawn(program, ['serve'], options);
  const exited = once(service, 'exit');
  let output = '';
  for (const stream of [service.stdout, service.stderr])
    stream.on('data', (chunk) => (output += String(chunk)));
  try {
    const url = await new Promise<string>((resolve, reject) => {
      service.stdout.on('data', () => {
        const announced = /listening on (\S+)/.exec(output)?.[1];
        if (announced) resolve(announced);
      });
      service.on('close', () => {
        reject(new Error(`The service stopped: ${output}`));
      });
    });
    await cli('import', join(root, 'examples/advisories.csv'), '--feed', 'vendor');
    const costs = ['--setup-cost', '4000', '--disruption-cost', '400'];
    await cli(
      'group',
      'add',
      'web',
      '--feed',
      'vendor',
      ...costs,
      '--since',
      '2020-01-01',
      '--executor',
      'echo',
    );
    const api = new Api(url, readFileSync(join(home, 'admin-token'), 'utf8').trim());
    const { id } = await new GroupHandle(api, 'web', 'vendor').cycleIn('succeeded');
    expect((await api.get(`/cycles/${id}`)).output).toContain('EXAMPLE-2026-001');
    expect(await api.get('/audit/verify')).toMatchObject({ valid: true });
    // A child process, with an entry file of its own.
    expect(await api.get('/groups/web/backtest?from=2026-03-01&to=2026-06-01')).toHaveProperty('hindsight');
    for (const page of ['/', '/api/docs']) await expectPage(url + page);
    // What the browser does with those files does not depend on the server's Node.
    if (node === process.execPath) await expectConsole((await cli('console')).url);

    const { ok, version, node: nodeVersion } = await cli('doctor');
    expect({ ok, version }).toEqual({ ok: true, version: packageVersion() });
    service.kill();
    expect(await exited).toEqual([0, null]);
    expect(output).not.toMatch(/"level":[45]0|Warning:/);
    return { nodeVersion: nodeVersion as string };
  } finally {
    service.kill('SIGKILL');
    await stopPostgresIn(home);
    rmSync(folder, { recursive: true, force: true });
  }
}

async function expectPage(url: string) {
  const links = [...(await (await fetch(url)).text()).matchAll(/(?:src|href)=["']([^"']+\.(?:js|css))["']/g)];
  expect(links.length).toBeGreaterThan(1);
  for (const [, link] of links) {
    const answer = await fetch(new URL(link!, url));
    expect([link, answer.status, (await answer.text()).length > 0]).toEqual([link, 200, true]);
  }
}

async function expectConsole(signInLink: string) {
  const browser = await launchChromium();
  try {
    const page = await browser.newPage();
    const faults: Error[] = [];
    page.setDefaultTimeout(70_000);
    await page.on('pageerror', (error) => faults.push(error)).goto(signInLink);
    await page.getByRole('link', { name: 'web', exact: true }).first().click();
    await page.getByRole('heading', { level: 1, name: 'web' }).waitFor();
    expect(faults).toEqual([]);
  } finally {
    await browser.close();
  }
}
