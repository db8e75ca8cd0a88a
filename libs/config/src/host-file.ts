import { readFileSync } from 'node:fs';
import { dirname, resolve } from 'node:path';
import { parse } from 'yaml';
import { z } from 'zod';
import { codeOf, invalidInput, messageOf, Refusal } from '#libs/errors';
import { nameSchema } from '#libs/fields';
import { channelSchema, type ChannelSettings } from './channel-settings.js';
import { executorSchema, type ExecutorSettings } from './executor-settings.js';

export const MANUAL_EXECUTOR = 'manual';

// YAML would turn an unquoted 010 or 1.10 into another number, so only text is taken.
const argument = z.string('must be text: put numbers, true and false in quotes');

const credentialSchema = z.strictObject({
  origin: z
    .url({ protocol: /^https?$/, error: 'must be a URL such as https://feeds.example.org' })
    .transform((url) => new URL(url).origin),
  headers: z.record(z.string().regex(/^[\w-]+$/), argument.regex(/^[ -~]*$/, 'must be printable ASCII')),
});

// A heading with nothing under it is null in YAML.
const orEmpty = (value: unknown): unknown => value ?? {};

const hostFileSchema = z.strictObject({
  executors: z
    .preprocess(orEmpty, z.record(nameSchema, executorSchema))
    .refine((executors) => !(MANUAL_EXECUTOR in executors), 'the name "manual" is built in: choose another'),
  folders: z.preprocess(orEmpty, z.record(nameSchema, z.string().min(1))),
  credentials: z.preprocess(orEmpty, z.record(nameSchema, credentialSchema)),
  channels: z.preprocess(orEmpty, z.record(nameSchema, channelSchema)),
  network: z.preprocess(
    orEmpty,
    z.strictObject({ allowHosts: z.array(z.string().min(1)).default([]), caFile: z.string().optional() }),
  ),
});

/** What only the host's owner may declare. Paths are absolute. */
export interface HostFile {
  executors: Map<string, ExecutorSettings>;
  folders: Map<string, string>;
  credentials: Map<string, z.infer<typeof credentialSchema>>;
  channels: Map<string, ChannelSettings>;
  network: { allowHosts: string[]; caFile?: string };
}

/** Reads the file at each use, so that an edit needs no restart, and parses it only when it has changed. */
export class HostFileReader {
  private last?: { text: string; hostFile: HostFile };

  constructor(private readonly path: string) {}

  read(): HostFile {
    const text = readText(this.path);
    if (this.last?.text !== text) this.last = { text, hostFile: parseHostFile(text, this.path) };
    return this.last.hostFile;
  }
}

function parseHostFile(text: string, path: string): HostFile {
  const result = hostFileSchema.safeParse({
    executors: null,
    folders: null,
    credentials: null,
    channels: null,
    network: null,
    ...parseMapping(text, path),
  });
  if (!result.success) throw invalidInput(result.error.issues, `${path} is not valid. `);

  const { executors, folders, credentials, channels, network } = result.data;
  const absolute = (relative: string): string => resolve(dirname(path), relative);
  const declared = Object.entries(executors).map(([name, executor]): [string, ExecutorSettings] => [
    name,
    executor.kind === 'manual' ? executor : { ...executor, cwd: absolute(executor.cwd) },
  ]);
  return {
    executors: new Map([[MANUAL_EXECUTOR, { kind: 'manual' }], ...declared]),
    folders: new Map(Object.entries(folders).map(([name, folder]) => [name, absolute(folder)])),
    credentials: new Map(Object.entries(credentials)),
    channels: new Map(Object.entries(channels)),
    network: { ...network, caFile: network.caFile && absolute(network.caFile) },
  };
}

function readText(path: string): string {
  try {
    return decode(readFileSync(path));
  } catch (error) {
    if (codeOf(error) === 'ENOENT') return '';
    throw unreadable(path, error);
  }
}

function unreadable(path: string, error: unknown): Refusal {
  // The parser goes on to quote the line, which may hold a secret.
  return new Refusal('invalid', `${path} cannot be read: ${messageOf(error).split(/:?\n/, 1).join()}`);
}

function parseMapping(text: string, path: string): object {
  let content: unknown;
  try {
    content = parse(text) ?? {};
  } catch (error) {
    throw unreadable(path, error);
  }
  if (typeof content === 'object' && content !== null && !Array.isArray(content)) return content;
  throw new Refusal('invalid', `${path} must hold headings such as "executors:".`);
}

function decode(bytes: Buffer): string {
  const mark = bytes.subarray(0, 2).toString('hex');
  const encoding = { fffe: 'utf-16le', feff: 'utf-16be' }[mark] ?? 'utf-8';
  try {
    const text = new TextDecoder(encoding, { fatal: true }).decode(bytes);
    if (!text.includes('\0')) return text.replace(/\r\n?/g, '\n');
  } catch {
    // Reported below, together with UTF-16 that has no byte-order mark.
  }
  throw new Error('it is not UTF-8 text. Save it as UTF-8.');
}
