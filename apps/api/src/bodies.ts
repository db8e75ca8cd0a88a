import { applyDecorators } from '@nestjs/common';
import { RouteConfig } from '@nestjs/platform-fastify';
import { ApiBody, ApiConsumes } from '@nestjs/swagger';
import type { FastifyInstance } from 'fastify';
import { messageOf, Refusal } from '#libs/errors';
import { amount } from '#libs/phrases';

const RAW = 'application/octet-stream';
const JSON_TYPE = 'application/json';
export const MAX_JSON_MB = 1;
const MAX_NESTING = 32;

/** Marks a route that reads the request's stream itself. */
export function RawBody(): MethodDecorator {
  return applyDecorators(
    RouteConfig({ hasRawBody: true }),
    ApiConsumes(RAW),
    ApiBody({ schema: { type: 'string', format: 'binary' } }),
  );
}

/**
 * The route decides how a body is read, not the Content-Type: curl labels everything a form, and an
 * uploaded JSON file must stay a stream.
 */
export function readBodiesByRoute(fastify: FastifyInstance, maxUploadBytes: number): void {
  fastify.addHook('preParsing', (request, _reply, payload, done) => {
    if (request.headers['content-type']?.startsWith('multipart/')) {
      done(new Refusal('invalid', 'Send the raw body, not a form: with curl, use --data-binary @FILE.'));
      return;
    }
    if (['POST', 'PUT', 'PATCH', 'DELETE'].includes(request.method)) {
      request.raw.headers['content-type'] = 'hasRawBody' in request.routeOptions.config ? RAW : JSON_TYPE;
    }
    done(null, payload);
  });

  fastify.removeAllContentTypeParsers();
  fastify.addContentTypeParser(RAW, ({ headers }, _payload, done) => {
    // One that does not say its length is cut off when it gets there.
    const isTooLarge = Number(headers['content-length']) > maxUploadBytes;
    const advice = `The upload is over ${amount(maxUploadBytes / 2 ** 20)} MB (PATCHTIDE_MAX_UPLOAD_MB).`;
    done(isTooLarge ? new Refusal('too-large', advice) : null);
  });
  fastify.addContentTypeParser(JSON_TYPE, { parseAs: 'buffer' }, (_request, body, done) => {
    let value: unknown;
    try {
      value = parseJson(body as Buffer);
    } catch (error) {
      done(new Refusal('invalid', `The body is not valid JSON: ${messageOf(error)}`));
      return;
    }
    done(null, value);
  });
}

function parseJson(body: Buffer): unknown {
  const text = new TextDecoder('utf-8', { fatal: true }).decode(body).trim();
  const value: unknown = text ? JSON.parse(text) : undefined;
  if (isNestedBeyond(value, MAX_NESTING)) throw new Error(`it is nested more than ${MAX_NESTING} deep`);
  return value;
}

function isNestedBeyond(value: unknown, levels: number): boolean {
  if (typeof value !== 'object' || value === null) return false;
  return levels === 0 || Object.values(value).some((child) => isNestedBeyond(child, levels - 1));
}
