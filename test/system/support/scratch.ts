import { execFileSync } from 'node:child_process';
import { mkdirSync, writeFileSync } from 'node:fs';
import { hostname } from 'node:os';
import { dirname } from 'node:path';

/** A system of its own under a folder, with a repository of its own. */
export interface ScratchHost {
  name: string;
  kind: 'apt' | 'dnf';
  root: string;
  options: string[];
}

export function write(path: string, content: string) {
  mkdirSync(dirname(path), { recursive: true });
  writeFileSync(path, content);
}

export function tool(program: string, args: string[], { cwd = '/', env = {} } = {}) {
  const PATH = `${process.env.PATH}:/usr/sbin:/sbin`;
  return execFileSync(program, args, {
    cwd,
    env: { ...process.env, PATH, LC_ALL: 'C', ...env },
    encoding: 'utf8',
    stdio: 'pipe',
  });
}

/** For `executors:` in patchtide.yaml. */
export function localExecutor({ kind, name, root, options }: ScratchHost) {
  return { kind, machine: hostname(), host: name, root, options };
}
