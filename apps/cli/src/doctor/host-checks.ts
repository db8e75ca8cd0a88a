import { accessSync, constants, existsSync, statfsSync, statSync } from 'node:fs';
import { delimiter, dirname, resolve } from 'node:path';
import type { Config, ExecutorSettings } from '#libs/config';
import { amount, counted } from '#libs/phrases';
import type { Notes } from './finding.js';

const GIGABYTE = 2 ** 30;
const ANYONE_MAY_WRITE = 0o002;
const ANYONE_MAY_READ = 0o004;
const MANAGER_PROGRAMS = { apt: 'apt-get', dnf: 'dnf' };

function may(path: string, mode: number): boolean {
  try {
    accessSync(path, mode);
    return true;
  } catch {
    return false;
  }
}

function hasMode(path: string, bits: number): boolean {
  return existsSync(path) && (statSync(path).mode & bits) !== 0;
}

export function checkHome({ home, tokenPath, auditKeyPath }: Config, notes: Notes): string {
  let nearest = home;
  while (!existsSync(nearest)) nearest = dirname(nearest);
  if (!statSync(nearest).isDirectory() || !may(nearest, constants.W_OK)) {
    notes.fail(
      `${nearest} is not a folder that this user can write. Run as the service's user, or set PATCHTIDE_HOME.`,
    );
  }
  if (hasMode(home, ANYONE_MAY_WRITE)) notes.warn(`Anyone can write to ${home}: chmod 700 it.`);
  for (const secret of [tokenPath, auditKeyPath].filter((path) => hasMode(path, ANYONE_MAY_READ))) {
    notes.warn(`Anyone can read ${secret}: chmod 600 it.`);
  }

  const { bavail, bsize } = statfsSync(nearest);
  const free = (bavail * bsize) / GIGABYTE;
  if (free < 1) notes.warn(`Only ${amount(free * 1024)} MB are free under ${home}.`);
  return `${home}${nearest === home ? '' : ' will be made at first start, and'} has ${amount(Math.floor(free))} GB free.`;
}

export function checkHostFile(config: Config, notes: Notes): string {
  const path = config.hostFilePath;
  if (!existsSync(path)) return `There is no ${path}, so only the manual executor exists.`;
  const { executors, channels, folders, network } = config.hostFile();
  if (hasMode(path, ANYONE_MAY_WRITE)) {
    notes.fail(`Anyone can write to ${path}, and so run commands as this one: chmod 600 it.`);
  }

  // Only warnings: a host without the worker or the ingest role needs none of these.
  for (const [name, executor] of executors) {
    for (const lack of lacksOf(executor)) notes.warn(`Executor ${name} needs ${lack}, which is not here.`);
  }
  for (const [name, folder] of folders) {
    if (!may(folder, constants.R_OK)) notes.warn(`Folder ${name} cannot be read: ${folder}.`);
  }
  if (network.caFile && !may(network.caFile, constants.R_OK)) {
    notes.fail(`network.caFile cannot be read: ${network.caFile}.`);
  }
  return `${path} declares ${counted(executors.size - 1, 'executor')} and ${counted(channels.size, 'channel')}.`;
}

function lacksOf(executor: ExecutorSettings): string[] {
  if (executor.kind === 'manual') return [];
  const { cwd, env, preHook, postHook } = executor;
  if (!existsSync(cwd)) return [`the folder ${cwd}`];
  const searched = (env.PATH ?? process.env.PATH ?? '').split(delimiter);
  const isFound = (program: string): boolean =>
    (program.includes('/') ? [cwd] : searched).some((folder) =>
      may(resolve(cwd, folder, program), constants.X_OK),
    );
  return [...programsOf(executor), preHook?.[0], postHook?.[0]].flatMap((program) =>
    !program || isFound(program) ? [] : `the program ${program}`,
  );
}

function programsOf(executor: ExecutorSettings): (string | undefined)[] {
  switch (executor.kind) {
    case 'command':
      return [executor.run[0], executor.dryRun?.[0]];
    case 'ansible':
      return ['ansible-playbook'];
    case 'apt':
    case 'dnf':
      return [MANAGER_PROGRAMS[executor.kind], executor.sudo ? 'sudo' : undefined];
    case 'manual':
    case 'webhook':
      return [];
  }
}
