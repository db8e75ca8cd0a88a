import rateLimit from '@fastify/rate-limit';
import type { FastifyInstance, FastifyRequest } from 'fastify';
import { MINUTE_MS } from '#libs/clock';
import { Refusal } from '#libs/errors';
import { hashSecret } from '#libs/tokens';
import { callerOfRequest } from './access.js';

const MAX_REMEMBERED = 20_000;
const PROBES = ['/healthz', '/readyz'];

/**
 * Refuses before the body or the database is touched. A credential that this process has accepted counts
 * against its token, and anything else against its address: made-up tokens gain nothing, and callers behind
 * one proxy cannot use up each other's share.
 */
export async function limitRate(fastify: FastifyInstance, perMinute: number): Promise<void> {
  const tokenNames = new Map<string, string>();
  await fastify.register(rateLimit, {
    // Its own hook would leave out paths that have no route.
    global: false,
    cache: MAX_REMEMBERED,
    max: perMinute,
    timeWindow: MINUTE_MS,
    keyGenerator(request) {
      const name = tokenNames.get(credentialOf(request));
      return name ? `token ${name}` : `address ${request.ip}`;
    },
  });
  const count = fastify.createRateLimit();

  fastify.addHook('onRequest', async (request) => {
    if (PROBES.includes(request.routeOptions.url ?? '')) return;
    const usage = await count(request);
    if (usage.isAllowed || !usage.isExceeded) return;
    const retryAfterSeconds = Math.max(1, usage.ttlInSeconds);
    throw new Refusal(
      'too-many',
      `Over ${perMinute} requests in a minute (PATCHTIDE_REQUESTS_PER_MINUTE). Try again in ${retryAfterSeconds} s.`,
      { retryAfterSeconds },
    );
  });
  fastify.addHook('onSend', (request, _reply, _payload, done) => {
    const caller = callerOfRequest(request);
    if (tokenNames.size >= MAX_REMEMBERED) tokenNames.clear();
    if (caller) tokenNames.set(credentialOf(request), caller.name);
    done();
  });
}

function credentialOf({ headers, query }: FastifyRequest): string {
  const { token } = (query ?? {}) as { token?: unknown };
  return hashSecret(JSON.stringify([headers.authorization, headers.cookie, token]));
}
