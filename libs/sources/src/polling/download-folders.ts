import { mkdir, readdir, rm, stat } from 'node:fs/promises';
import { join } from 'node:path';
import { Injectable } from '@nestjs/common';
import lockfile from 'proper-lockfile';
import { canonicalJson, hashOf } from '#libs/audit';
import { Config } from '#libs/config';
import { codeOf } from '#libs/errors';

const STALE_LOCK_MS = 15_000;

/** Where each feed's downloads wait for their commit, so that a failed or killed sync can resume. */
@Injectable()
export class DownloadFolders {
  private readonly root: string;

  constructor(config: Config) {
    this.root = join(config.home, 'downloads');
  }

  /** Resolves to the way to unlock, or to null while another process with this home polls the feed. */
  async tryLock(feedId: number, onLost: () => void): Promise<(() => Promise<void>) | null> {
    const path = this.of(feedId);
    await mkdir(path, { recursive: true, mode: 0o700 });
    // A dead process's lock would not go stale until its time, if a fast clock had dated it.
    const lock = await stat(`${path}.lock`).catch(() => null);
    if (lock && lock.mtimeMs > Date.now() + STALE_LOCK_MS)
      await rm(`${path}.lock`, { recursive: true, force: true });
    try {
      const unlock = await lockfile.lock(path, { stale: STALE_LOCK_MS, onCompromised: onLost });
      return () => unlock().catch(() => undefined);
    } catch (error) {
      if (codeOf(error) === 'ELOCKED') return null;
      throw error;
    }
  }

  /** The folder for a sync from this very state. What an attempt from another state left is of no use. */
  async forAttempt(feedId: number, state: object): Promise<string> {
    const name = hashOf(canonicalJson(state)).slice(0, 16);
    await removeAllBut(this.of(feedId), [name]);
    await mkdir(join(this.of(feedId), name), { recursive: true });
    return join(this.of(feedId), name);
  }

  empty(feedId: number): Promise<void> {
    return removeAllBut(this.of(feedId), []);
  }

  /** Feeds with a higher id than any given may be newer than the list. */
  async removeDeleted(feedIds: number[]): Promise<void> {
    for (const name of await readdir(this.root).catch(() => [])) {
      const isDeleted = Number(name) < Math.max(...feedIds) && !feedIds.includes(Number(name));
      if (isDeleted) await rm(join(this.root, name), { recursive: true, force: true });
    }
  }

  private of(feedId: number): string {
    return join(this.root, String(feedId));
  }
}

async function removeAllBut(folder: string, kept: string[]): Promise<void> {
  for (const name of await readdir(folder)) {
    if (!kept.includes(name)) await rm(join(folder, name), { recursive: true, force: true });
  }
}
