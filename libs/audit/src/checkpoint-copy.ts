// The checkpoints' copy outside the database, as JSON Lines. A line that a crash cut short is passed over.
import { existsSync } from 'node:fs';
import { appendFile, open } from 'node:fs/promises';
import { type Checkpoint, parseCheckpoint } from './checkpoint.js';
import { canonicalJson } from './entry.js';

const TAIL_BYTES = 4096;

export async function* readCopy(path: string): AsyncGenerator<Checkpoint> {
  if (!existsSync(path)) return;
  const file = await open(path);
  try {
    for await (const line of file.readLines()) {
      const checkpoint = parseCheckpoint(line);
      if (checkpoint) yield checkpoint;
    }
  } finally {
    await file.close();
  }
}

export async function lastInCopy(path: string): Promise<Checkpoint | null> {
  return (await tailOf(path)).split('\n').map(parseCheckpoint).findLast(Boolean) ?? null;
}

export async function appendToCopy(path: string, checkpoints: Checkpoint[]): Promise<void> {
  if (checkpoints.length === 0) return;
  const mend = /[^\n]$/.test(await tailOf(path)) ? '\n' : '';
  const lines = checkpoints.map((checkpoint) => `${canonicalJson(checkpoint)}\n`);
  await appendFile(path, mend + lines.join(''), { flush: true });
}

async function tailOf(path: string): Promise<string> {
  if (!existsSync(path)) return '';
  const file = await open(path);
  try {
    const position = Math.max(0, (await file.stat()).size - TAIL_BYTES);
    const { buffer, bytesRead } = await file.read({ buffer: Buffer.alloc(TAIL_BYTES), position });
    return buffer.toString('utf8', 0, bytesRead);
  } finally {
    await file.close();
  }
}
