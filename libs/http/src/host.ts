import { isIPv6 } from 'node:net';

export interface HostEntry {
  host: string;
  /** Undefined stands for every port. */
  port?: number;
}

/** The host without IPv6 brackets or the final dot of an absolute name. */
export function hostOf(url: URL): string {
  return url.hostname.replace(/^\[|\]$|\.$/g, '');
}

function portOf(url: URL): number {
  if (url.port !== '') return Number(url.port);
  return url.protocol === 'https:' ? 443 : 80;
}

/** Reads `host` or `host:port`, spelling the host as `hostOf` would. Undefined if it is neither. */
export function parseHostEntry(text: string): HostEntry | undefined {
  const authority = isIPv6(text) ? `[${text}]` : text;
  const match = /^(?:\[[^\]]+\]|[^\s:/\\?#@*]+)(?::(\d+))?$/.exec(authority);
  if (!match || !URL.canParse(`http://${authority}`)) return undefined;
  return {
    host: hostOf(new URL(`http://${authority}`)),
    port: match[1] === undefined ? undefined : Number(match[1]),
  };
}

export function coversPort(entry: HostEntry, url: URL): boolean {
  return entry.port === undefined || entry.port === portOf(url);
}
