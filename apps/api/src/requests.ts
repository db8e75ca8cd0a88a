import { once } from 'node:events';
import { Injectable } from '@nestjs/common';
import type { FastifyInstance } from 'fastify';
import { Metrics } from '#libs/monitoring';

/** Follows every request to its end, for the metrics and for a stop. */
@Injectable()
export class Requests {
  private readonly open = new Set<Promise<void>>();

  constructor(private readonly metrics: Metrics) {}

  follow(fastify: FastifyInstance): void {
    fastify.addHook('onRequest', ({ method, routeOptions }, reply, done) => {
      const startedAt = performance.now();
      const ended = new Promise<void>((resolve) => reply.raw.once('close', resolve)).then(() => {
        this.open.delete(ended);
        const seconds = (performance.now() - startedAt) / 1000;
        if (reply.raw.headersSent)
          this.metrics.countRequest(method, routeOptions.url ?? '*', reply.statusCode, seconds);
      });
      this.open.add(ended);
      done();
    });
  }

  /** Resolves when those that are open now have ended, or at the deadline. */
  async drain(deadline: AbortSignal): Promise<void> {
    if (!deadline.aborted) await Promise.race([Promise.all(this.open), once(deadline, 'abort')]);
  }
}
