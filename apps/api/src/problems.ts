import { STATUS_CODES } from 'node:http';
import { type ArgumentsHost, Catch, type ExceptionFilter, HttpException } from '@nestjs/common';
import type { FastifyReply } from 'fastify';
import { z } from 'zod';
import { messageOf, Refusal, type RefusalKind } from '#libs/errors';
import { Log } from '#libs/log';
import { isConnectionFault } from '#libs/store';
import { MAX_JSON_MB } from './bodies.js';
import { sendEarly } from './early-answer.js';

export const problemSchema = z.looseObject({
  type: z.string(),
  title: z.string(),
  status: z.int(),
  detail: z.string(),
  errors: z.array(z.object({ field: z.string(), message: z.string() })).optional(),
});

const STATUS_OF: Record<RefusalKind, number> = {
  invalid: 400,
  unauthenticated: 401,
  forbidden: 403,
  'not-found': 404,
  conflict: 409,
  'stale-version': 412,
  'too-large': 413,
  unreadable: 422,
  'too-many': 429,
  unavailable: 503,
};

const HINTS: Record<number, string> = {
  404: '. The routes are listed at /api/docs.',
  413: `: a JSON body may have ${MAX_JSON_MB} MB.`,
};

export function sendProblem(reply: FastifyReply, status: number, detail: string, extra: object = {}): void {
  if (status === 401) reply.header('www-authenticate', 'Bearer');
  const problem = { type: 'about:blank', title: STATUS_CODES[status], status, detail, ...extra };
  sendEarly(reply.status(status).type('application/problem+json; charset=utf-8'), JSON.stringify(problem));
}

@Catch()
export class ProblemFilter implements ExceptionFilter {
  constructor(private readonly log: Log) {}

  catch(error: unknown, host: ArgumentsHost): void {
    this.answer(error, host.switchToHttp().getResponse<FastifyReply>());
  }

  answer(error: unknown, reply: FastifyReply): void {
    const status = frameworkStatus(error);
    if (error instanceof Refusal) {
      const { retryAfterSeconds } = error.details;
      if (retryAfterSeconds) reply.header('retry-after', retryAfterSeconds);
      sendProblem(reply, STATUS_OF[error.kind], error.message, error.details);
    } else if (status < 500) {
      sendProblem(reply, status, messageOf(error) + (HINTS[status] ?? ''));
    } else {
      this.log.error('request failed', error, {
        method: reply.request.method,
        route: reply.request.routeOptions.url,
      });
      if (isConnectionFault(error))
        sendProblem(reply, 503, 'The database cannot be reached. Try again shortly.');
      else sendProblem(reply, 500, "The request failed. The server's log has the cause.");
    }
  }
}

function frameworkStatus(error: unknown): number {
  if (error instanceof HttpException) return error.getStatus();
  return (error as { statusCode?: number } | null)?.statusCode ?? 500;
}
