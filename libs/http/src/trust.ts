import { X509Certificate } from 'node:crypto';
import { existsSync, readFileSync } from 'node:fs';
import { rootCertificates } from 'node:tls';
import { permanentError, shownCode } from './http-error.js';

/** Giving Node any CA replaces its defaults, NODE_EXTRA_CA_CERTS included, so they are listed again. */
export function rootsWith(caFile: string, env: NodeJS.ProcessEnv): string[] {
  const extraFile = env.NODE_EXTRA_CA_CERTS;
  const extra = extraFile && existsSync(extraFile) ? [readCaFile(extraFile)] : [];
  return [...rootCertificates, ...extra, ...certificatesIn(caFile)];
}

function certificatesIn(caFile: string): string[] {
  const blocks = readCaFile(caFile).match(/-----BEGIN CERTIFICATE-----[^-]+-----END CERTIFICATE-----/g);
  if (!blocks) throw permanentError(`The CA file ${caFile} holds no certificate. Save it in PEM format.`);
  try {
    // TLS skips a damaged certificate silently, which would show up only as an untrusted server.
    return blocks.map((block) => new X509Certificate(block).toString());
  } catch {
    throw permanentError(`The CA file ${caFile} holds a damaged certificate. Export it again.`);
  }
}

function readCaFile(path: string): string {
  try {
    return readFileSync(path, 'utf8');
  } catch (error) {
    throw permanentError(
      `The CA file ${path} cannot be read (${shownCode(error)}). Check its path and permissions.`,
    );
  }
}
