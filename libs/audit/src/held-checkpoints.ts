// The public keys and checkpoints that an auditor keeps apart from the server.
import { Refusal } from '#libs/errors';
import { type Checkpoint, fingerprintOf, isSigned, parseCheckpoint, publicKeyOf } from './checkpoint.js';

const PEM_BLOCK = /-----BEGIN PUBLIC KEY-----[^-]+-----END PUBLIC KEY-----/g;

export function readPublicKeys(text: string, file: string): string[] {
  try {
    const keys = (text.match(PEM_BLOCK) ?? []).map((pem) => publicKeyOf(pem.replace(/\s*[\r\n]\s*/g, '\n')));
    if (keys.length > 0) return keys;
  } catch {
    // Refused below.
  }
  throw new Refusal(
    'unreadable',
    `${file} must hold a public key as PEM, as \`patchtide audit key\` writes it.`,
  );
}

/** One checkpoint as JSON, or many as JSON Lines. Refuses any that none of the keys signed. */
export function readCheckpoints(text: string, file: string, publicKeys: string[]): Checkpoint[] {
  const parts = parseCheckpoint(text) ? [text] : text.split(/\r\n?|\n/);
  const checkpoints = parts.flatMap((part, index) => {
    if (!part.trim()) return [];
    const checkpoint = parseCheckpoint(part);
    if (!checkpoint) throw new Refusal('unreadable', `Line ${index + 1} of ${file} is not a checkpoint.`);
    const name = `Checkpoint ${checkpoint.number} in ${file}`;
    if (!publicKeys.includes(checkpoint.publicKey)) {
      throw new Refusal('invalid', `${name} names another key: ${fingerprintOf(checkpoint.publicKey)}.`);
    }
    if (!isSigned(checkpoint)) throw new Refusal('invalid', `${name} does not match its signature.`);
    return [checkpoint];
  });
  if (checkpoints.length === 0) throw new Refusal('unreadable', `${file} holds no checkpoint.`);
  return checkpoints;
}
