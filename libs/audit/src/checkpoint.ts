import { createHash, createPublicKey, type KeyObject, sign, verify } from 'node:crypto';
import { z } from 'zod';
import { timeSchema } from '#libs/fields';
import { canonicalJson } from './entry.js';

export const checkpointSchema = z
  .object({
    number: z.int().min(1),
    at: timeSchema,
    installation: z.string(),
    entries: z.int().min(1).describe('How long the log was.'),
    headHash: z.string().describe('The hash of its last entry.'),
    previous: z.string().nullable().describe('SHA-256 of the RFC 8785 form of the checkpoint before.'),
    publicKey: z.string().describe('The Ed25519 key that signed it, as in the body of a PEM file.'),
    signature: z.string().describe('In base64, over the RFC 8785 form of all the other fields.'),
  })
  .meta({ id: 'AuditCheckpoint' });
export type Checkpoint = z.infer<typeof checkpointSchema>;

export function signCheckpoint(
  statement: Omit<Checkpoint, 'publicKey' | 'signature'>,
  privateKey: KeyObject,
): Checkpoint {
  const content = { ...statement, publicKey: publicKeyOf(privateKey) };
  const signature = sign(null, Buffer.from(canonicalJson(content)), privateKey);
  return { ...content, signature: signature.toString('base64') };
}

/** By the key that it names. Whether that key is the right one is for the caller to judge. */
export function isSigned({ signature, ...content }: Checkpoint): boolean {
  try {
    const key = { key: Buffer.from(content.publicKey, 'base64'), format: 'der', type: 'spki' } as const;
    return verify(null, Buffer.from(canonicalJson(content)), key, Buffer.from(signature, 'base64'));
  } catch {
    return false;
  }
}

export function parseCheckpoint(text: string): Checkpoint | null {
  try {
    return checkpointSchema.parse(JSON.parse(text));
  } catch {
    return null;
  }
}

/** Takes a private key, or either kind as PEM. */
export function publicKeyOf(key: KeyObject | string): string {
  return createPublicKey(key).export({ format: 'der', type: 'spki' }).toString('base64');
}

export function toPem(publicKey: string): string {
  return `-----BEGIN PUBLIC KEY-----\n${publicKey}\n-----END PUBLIC KEY-----\n`;
}

/** The SHA-256 of the key in DER, to compare by eye. */
export function fingerprintOf(publicKey: string): string {
  return createHash('sha256').update(Buffer.from(publicKey, 'base64')).digest('hex');
}
