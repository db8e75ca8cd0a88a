// What a backup holds besides the database.
import { existsSync } from 'node:fs';
import { mkdir, readFile, rm, writeFile } from 'node:fs/promises';
import { dirname } from 'node:path';
import type { Config } from '#libs/config';
import { Refusal } from '#libs/errors';
import { damaged, type Entry } from './archive.js';

const HOST_FILE = 'files/patchtide.yaml';
export const AUDIT_KEY = 'files/audit-key.pem';

export interface Placement {
  path: string;
  content: Buffer;
}

function pathsByName(config: Config): Map<string, string> {
  return new Map([
    [HOST_FILE, config.hostFilePath],
    [AUDIT_KEY, config.auditKeyPath],
    ['files/audit-checkpoints.jsonl', config.checkpointsPath],
    ['files/admin-token', config.tokenPath],
  ]);
}

export function readFiles(config: Config): Promise<Entry[]> {
  const present = [...pathsByName(config)].filter(([, path]) => existsSync(path));
  return Promise.all(present.map(async ([name, path]) => ({ name, content: await readFile(path) })));
}

/** Where each file must be written. One that is there already, with the same content, needs nothing. */
export async function placeFiles(files: Entry[], config: Config): Promise<Placement[]> {
  const placements: Placement[] = [];
  for (const { name, content } of files) {
    const usual = pathsByName(config).get(name);
    if (!usual) throw damaged(`${name} is no file of patchtide's`);
    // This host's own settings are likely newer than the backup's, and their folder may be read-only.
    const isKept = name === HOST_FILE && (await differs(usual, content));
    const path = isKept ? `${config.home}/patchtide.restored.yaml` : usual;
    if (await differs(path, content)) {
      throw new Refusal(
        'conflict',
        `${path} differs from the backup's, and a restore overwrites nothing. Move it aside, or use a new PATCHTIDE_HOME.`,
      );
    }
    if (!existsSync(path)) placements.push({ path, content });
  }
  return placements;
}

async function differs(path: string, content: Buffer): Promise<boolean> {
  return existsSync(path) && !content.equals(await readFile(path));
}

/** All or none. */
export async function writeFiles(placements: Placement[]): Promise<void> {
  const written: string[] = [];
  try {
    for (const { path, content } of placements) {
      await mkdir(dirname(path), { recursive: true, mode: 0o700 });
      await writeFile(path, content, { flag: 'wx', mode: 0o600, flush: true });
      written.push(path);
    }
  } catch (error) {
    await Promise.all(written.map((path) => rm(path)));
    throw error;
  }
}
