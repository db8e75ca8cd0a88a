import type { INestApplicationContext } from '@nestjs/common';
import { fastify, type FastifyInstance } from 'fastify';
import { Config } from '#libs/config';
import { Log } from '#libs/log';
import { Metrics, METRICS_TYPE, Readiness } from '#libs/monitoring';
import { rolesWith, Tokens } from '#libs/tokens';
import { bearerOf, refuseAnonymous, requireRole } from './access.js';
import { isLocalScrape } from './local-scrape.js';
import { ProblemFilter, sendProblem } from './problems.js';

/** The three health routes on a port of their own, for a process with any roles. */
export function createHealthServer(app: INestApplicationContext): FastifyInstance {
  const problems = new ProblemFilter(app.get(Log));
  return fastify({ forceCloseConnections: true })
    .setErrorHandler((error, _request, reply) => {
      problems.answer(error, reply);
    })
    .setNotFoundHandler((_request, reply) => {
      sendProblem(reply, 404, 'This port serves only /healthz, /readyz and /metrics.');
    })
    .get('/healthz', () => ({ status: 'ok' }))
    .get('/readyz', async () => {
      await app.get(Readiness).require();
      return { status: 'ok' };
    })
    .get('/metrics', async (request, reply) => {
      if (!isLocalScrape(request, app.get(Config))) {
        const caller = await app.get(Tokens).authenticate(bearerOf(request) ?? refuseAnonymous());
        requireRole(caller, rolesWith('monitor'));
      }
      const text = await app.get(Metrics).render();
      return reply.type(METRICS_TYPE).send(text);
    });
}
