import type { FastifyRequest } from 'fastify';
import type { Config } from '#libs/config';

const LOOPBACK = /^(localhost|127(\.\d{1,3}){3}|\[?::1\]?)$/;
const PROXY_HEADERS = ['forwarded', 'x-forwarded-for', 'x-real-ip', 'via'];

/** Metrics need no token while nothing suggests that anyone but this machine can ask for them. */
export function isLocalScrape({ headers, hostname }: FastifyRequest, config: Config): boolean {
  const isExposed = !LOOPBACK.test(config.host) || config.givenPublicUrl !== undefined;
  // The name in the request gives away a web page that has pointed its own name at this machine.
  const isRelayed = !LOOPBACK.test(hostname) || PROXY_HEADERS.some((name) => name in headers);
  return !isExposed && !isRelayed && !headers.authorization;
}
