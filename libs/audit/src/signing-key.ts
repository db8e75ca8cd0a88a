import { createPrivateKey, generateKeyPairSync, type KeyObject, randomUUID } from 'node:crypto';
import { existsSync } from 'node:fs';
import { link, readFile, rm, writeFile } from 'node:fs/promises';
import { codeOf, messageOf, Refusal } from '#libs/errors';

/** Makes the key if there is none. */
export async function openSigningKey(path: string): Promise<KeyObject> {
  try {
    if (!existsSync(path)) await createKey(path);
    const key = createPrivateKey(await readFile(path));
    if (key.asymmetricKeyType !== 'ed25519') throw new Error(`it is for ${String(key.asymmetricKeyType)}`);
    return key;
  } catch (error) {
    throw new Refusal('unreadable', `${path} must hold an Ed25519 private key as PEM: ${messageOf(error)}.`);
  }
}

/** A link appears whole and never replaces, so controllers that start together agree on one key. */
async function createKey(path: string): Promise<void> {
  const draft = `${path}.${randomUUID()}`;
  const pem = generateKeyPairSync('ed25519').privateKey.export({ format: 'pem', type: 'pkcs8' });
  try {
    await writeFile(draft, pem, { mode: 0o600, flush: true });
    await link(draft, path);
  } catch (error) {
    if (codeOf(error) !== 'EEXIST') throw error;
  } finally {
    await rm(draft, { force: true });
  }
}
