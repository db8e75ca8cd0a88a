import { unescape } from 'node:querystring';
import type { HostFile } from './host-file.js';

/** The password of a URL, as it is written and as it is meant. */
export function passwordsIn(url: string | undefined): string[] {
  if (!url || !URL.canParse(url)) return [];
  const { password, searchParams } = new URL(url);
  return [password, unescape(password), ...searchParams.getAll('password')];
}

/** Every value in patchtide.yaml that may be a secret. A chat hook's key is its path. */
export function secretsIn({ executors, channels, credentials }: HostFile): string[] {
  return [...executors.values(), ...channels.values(), ...credentials.values()].flatMap((declared) => {
    const { secret, password, url, dryRunUrl, headers, env } = declared as MayHoldSecrets;
    const paths = [url, dryRunUrl].map((address) => address && new URL(address).pathname);
    return [secret, password, ...paths, ...Object.values({ ...headers, ...env })].flatMap((one) => one ?? []);
  });
}

interface MayHoldSecrets {
  secret?: string;
  password?: string;
  url?: string;
  dryRunUrl?: string;
  headers?: Record<string, string>;
  env?: Record<string, string>;
}
