import type { Dirent } from 'node:fs';
import { readdir, realpath, stat } from 'node:fs/promises';
import { join, relative, isAbsolute, sep } from 'node:path';
import { messageOf } from '#libs/errors';
import { checksumsBeside } from './checksums.js';
import { companionReason, withoutCompressionSuffix } from './companions.js';
import { fileOnDisk, type Member } from './entry.js';

/** Everything under a folder, in name order, named by its path from that folder. */
export async function* folderEntries(path: string): AsyncGenerator<Member> {
  const root = await realpath(path);
  const visited = new Set<string>();

  async function* walk(folder: string, prefix: string): AsyncGenerator<Member> {
    if (visited.has(folder)) return;
    visited.add(folder);
    const children = await readdir(folder, { withFileTypes: true });
    children.sort((a, b) => (a.name < b.name ? -1 : 1));
    const files = new Set(children.filter((child) => child.isFile()).map((child) => child.name));

    for (const child of children) {
      const document = prefix + child.name;
      // A folder is judged only by being hidden: one called "notice" may well hold advisories.
      const reason = companionReason(child.isDirectory() ? `${child.name}/*` : child.name);
      if (reason !== undefined) {
        yield { kind: 'skipped', document, reason };
        continue;
      }
      const target = await resolveInside(root, folder, child);
      if ('fault' in target) {
        yield { kind: 'rejected', document, reason: target.fault };
      } else if (target.isFolder) {
        yield null;
        yield* walk(target.path, `${document}/`);
      } else {
        const plainName = withoutCompressionSuffix(child.name);
        yield {
          ...fileOnDisk(document, target.path),
          checksums: checksumsBeside(folder, child.name, files),
          documentChecksums: plainName === child.name ? [] : checksumsBeside(folder, plainName, files),
        };
      }
    }
  }
  yield* walk(root, '');
}

type Target = { path: string; isFolder: boolean } | { fault: string };

async function resolveInside(root: string, folder: string, child: Dirent): Promise<Target> {
  let path = join(folder, child.name);
  let type: Pick<Dirent, 'isFile' | 'isDirectory'> = child;
  if (child.isSymbolicLink()) {
    try {
      path = await realpath(path);
      type = await stat(path);
    } catch (error) {
      return { fault: `A broken link (${(error as NodeJS.ErrnoException).code ?? messageOf(error)}).` };
    }
    const fromRoot = relative(root, path);
    if (fromRoot.split(sep)[0] === '..' || isAbsolute(fromRoot)) {
      return { fault: 'A link that leads out of the folder. Such links are not followed.' };
    }
  }
  if (!type.isFile() && !type.isDirectory()) return { fault: 'Not a regular file.' };
  return { path, isFolder: type.isDirectory() };
}
