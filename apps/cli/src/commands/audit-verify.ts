import { open, readFile, writeFile } from 'node:fs/promises';
import { text } from 'node:stream/consumers';
import type { Command } from 'commander';
import type { Checkpoint, Integrity, Verification } from '#libs/audit';
import { messageOf, Refusal } from '#libs/errors';
import { counted, instant } from '#libs/phrases';
import { connect } from '../client.js';
import { print } from '../terminal/output.js';
import { withProgress } from '../terminal/progress.js';

interface Options {
  key?: string;
  checkpoint?: string;
  recompute?: boolean;
}

export function addVerifyCommands(audit: Command): void {
  audit
    .command('key [file]')
    .description('write the public key that signs checkpoints (default: standard output)')
    .action(saveKey);
  audit
    .command('checkpoint [file]')
    .description('write the latest signed checkpoint (default: standard output)')
    .action(saveCheckpoint);
  audit
    .command('verify [file]')
    .description('check the live log, or an export without a server')
    .option('--key <file>', 'the public key that you hold')
    .option('--checkpoint <file>', 'the checkpoints that you hold, to catch a cut or rewritten export')
    .option('--recompute', 'also make every decision again from its recorded inputs')
    .action(verify);
}

async function saveKey(file?: string): Promise<void> {
  const pem = await text(await connect().download('/audit/public-key'));
  if (file) await writeFile(file, pem);
  print({ pem }, file ? `The public key is in ${file}.` : pem.trimEnd());
}

async function saveCheckpoint(file?: string): Promise<void> {
  const { checkpoint } = await connect().get<Integrity>('/audit/verification');
  if (!checkpoint)
    throw new Refusal('not-found', 'Nothing is signed yet. A running controller signs within ten seconds.');
  const line = JSON.stringify(checkpoint);
  if (file) await writeFile(file, `${line}\n`);
  const signed = counted(checkpoint.entries, 'entry', 'entries');
  print(checkpoint, file ? `Checkpoint ${checkpoint.number}, of ${signed}, is in ${file}.` : line);
}

async function verify(file: string | undefined, options: Options): Promise<void> {
  const { key, checkpoint, recompute } = options;
  if (!file && (key ?? checkpoint)) {
    throw new Refusal(
      'invalid',
      '--key and --checkpoint are for an export: `patchtide audit export FILE` makes one.',
    );
  }
  const result = await withProgress(
    () => 'Verifying',
    () => (file ? verifyFile(file, options) : connect().get<Verification>('/audit/verify', { recompute })),
  );
  print(result, describe(result));
  if (!result.valid) process.exitCode = 1;
}

function describe({ firstBad, entries, headHash, signed, recomputed }: Verification): string {
  if (firstBad) return `The audit log is broken at entry ${firstBad.seq}: ${firstBad.reason}.`;
  const share = signed?.entries === entries ? 'them all' : `the first ${signed?.entries ?? 0}`;
  return [
    `The audit log is intact: ${counted(entries, 'entry', 'entries')}, ending in hash ${String(headHash)}.`,
    signed
      ? `Checkpoint ${signed.checkpoint} of ${instant(signed.at)} signs ${share}.`
      : 'No checkpoint was checked, so a cut tail or a rewritten chain would pass.',
    ...(recomputed === null ? [] : [`${counted(recomputed, 'decision')} came out the same when made again.`]),
  ].join('\n');
}

async function verifyFile(path: string, options: Options): Promise<Verification> {
  const { verifyExport } = await import('#libs/audit');
  const recompute = options.recompute ? (await import('#libs/review')).recompute : undefined;
  const checkpoints = await heldCheckpoints(options);
  const file = await open(path).catch(refuseFile(path));
  try {
    const { buffer: start } = await file.read(Buffer.alloc(2), 0, 2, 0).catch(refuseFile(path));
    return await verifyExport(file.readLines({ encoding: encodingOf(start) }), checkpoints, recompute);
  } finally {
    await file.close();
  }
}

async function heldCheckpoints({ key, checkpoint }: Options): Promise<Checkpoint[]> {
  if (!key && !checkpoint) return [];
  if (!key || !checkpoint)
    throw new Refusal('invalid', 'Give both --key and --checkpoint: either alone proves nothing.');
  const { readCheckpoints, readPublicKeys } = await import('#libs/audit');
  return readCheckpoints(await readText(checkpoint), checkpoint, readPublicKeys(await readText(key), key));
}

async function readText(path: string): Promise<string> {
  const bytes = await readFile(path).catch(refuseFile(path));
  return bytes.toString(encodingOf(bytes)).trim();
}

/** PowerShell's redirection saves as UTF-16. */
function encodingOf(start: Buffer): BufferEncoding {
  return start.subarray(0, 2).toString('hex') === 'fffe' ? 'utf16le' : 'utf8';
}

function refuseFile(path: string): (error: unknown) => never {
  return (error) => {
    throw new Refusal('unreadable', `${path} cannot be read: ${messageOf(error)}`);
  };
}
