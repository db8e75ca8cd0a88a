import cookies from '@fastify/cookie';
import type { DynamicModule, NestApplicationOptions } from '@nestjs/common';
import { NestFactory } from '@nestjs/core';
import { FastifyAdapter, type NestFastifyApplication } from '@nestjs/platform-fastify';
import type { FastifyError, FastifyReply } from 'fastify';
import { Config } from '#libs/config';
import { MAX_JSON_MB, readBodiesByRoute } from './bodies.js';
import { serveConsole } from './console.js';
import { serveOpenApi } from './openapi.js';
import { sendProblem } from './problems.js';
import { limitRate } from './rate-limit.js';
import { Requests } from './requests.js';

/** `root` imports ApiModule, along with any other roles of this process. */
export async function createApi(
  root: DynamicModule,
  options: NestApplicationOptions,
): Promise<NestFastifyApplication> {
  const adapter = new FastifyAdapter({
    bodyLimit: MAX_JSON_MB * 2 ** 20,
    // An advisory's id, percent-encoded.
    routerOptions: { maxParamLength: 2400 },
    forceCloseConnections: true,
    frameworkErrors: (error: FastifyError, _request: unknown, reply: FastifyReply) => {
      sendProblem(reply, error.statusCode ?? 400, error.message);
    },
  });
  const app = await NestFactory.create<NestFastifyApplication>(root, adapter, {
    ...options,
    bodyParser: false,
  });

  const fastify = adapter.getInstance();
  const { maxUploadBytes, requestsPerMinute } = app.get(Config);
  app.get(Requests).follow(fastify);
  await fastify.register(cookies);
  readBodiesByRoute(fastify, maxUploadBytes);
  fastify.addHook('onRequest', (_request, reply, done) => {
    reply.headers({ 'x-content-type-options': 'nosniff', 'cache-control': 'no-store' });
    done();
  });
  if (requestsPerMinute !== 'unlimited') await limitRate(fastify, requestsPerMinute);
  serveOpenApi(app);
  await serveConsole(fastify);
  return app;
}
