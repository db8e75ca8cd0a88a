import type { IncomingMessage } from 'node:http';
import { Readable } from 'node:stream';
import { finished } from 'node:stream/promises';
import type { FastifyReply } from 'fastify';

const LINGER_MS = 30_000;

/**
 * Answers a request whose body may still be coming. The answer goes out at once, but ends only after the
 * body: a connection closed with bytes unread is reset, and the sender never sees why.
 */
export function sendEarly(reply: FastifyReply, answer: string): void {
  const request = reply.request.raw.resume();
  if (request.complete) {
    reply.send(answer);
    return;
  }
  reply.header('content-length', Buffer.byteLength(answer)).send(Readable.from(linger(answer, request)));
}

async function* linger(answer: string, request: IncomingMessage): AsyncGenerator<string> {
  yield answer;
  await finished(request, { signal: AbortSignal.timeout(LINGER_MS) }).catch(() => request.destroy());
}
