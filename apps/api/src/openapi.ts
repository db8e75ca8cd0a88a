import { type INestApplication, Module } from '@nestjs/common';
import { NestFactory } from '@nestjs/core';
import { FastifyAdapter } from '@nestjs/platform-fastify';
import { DocumentBuilder, type OpenAPIObject, type SchemaObject, SwaggerModule } from '@nestjs/swagger';
import { z } from 'zod';
import { Clock } from '#libs/clock';
import { Config, packageVersion } from '#libs/config';
import { Log } from '#libs/log';
import { Lifecycle } from '#libs/monitoring';
import { Queues } from '#libs/queue';
import { Store } from '#libs/store';
import { ApiModule } from './api.module.js';
import { problemSchema } from './problems.js';

// Preview mode checks that every dependency is declared, but makes and calls none of them.
const PLATFORM = [Config, Clock, Lifecycle, Log, Store, Queues].map((provide) => ({ provide, useValue: {} }));

@Module({ imports: [ApiModule], providers: PLATFORM, exports: PLATFORM })
class PreviewModule {}

/** The document at /api/openapi.json, and a reference at /api/docs that needs no network. */
export function serveOpenApi(app: INestApplication): void {
  SwaggerModule.setup('api/docs', app, describe(app), {
    jsonDocumentUrl: 'api/openapi.json',
    raw: ['json'],
    customSiteTitle: 'patchtide API',
    swaggerOptions: { validatorUrl: null },
  });
}

/** The same document with no server and no database. */
export async function openApiDocument(): Promise<OpenAPIObject> {
  const options = { preview: true, logger: false, abortOnError: false } as const;
  const root = { module: PreviewModule, global: true };
  return describe(await NestFactory.create(root, new FastifyAdapter(), options));
}

function describe(app: INestApplication): OpenAPIObject {
  const header = new DocumentBuilder()
    .setTitle('patchtide')
    .setDescription('Decides when to patch from what each choice costs, does it, and can prove why.')
    .setVersion(packageVersion())
    .addBearerAuth({ type: 'http', scheme: 'bearer', bearerFormat: 'opaque' })
    .build();
  const document = SwaggerModule.createDocument(app, header, {
    autoTagControllers: false,
    operationIdFactory: (_routes, method) => method,
  });
  const Problem = z.toJSONSchema(problemSchema, { target: 'openapi-3.0' }) as SchemaObject;
  document.components = { ...document.components, schemas: { ...document.components?.schemas, Problem } };
  return document;
}
