import fastifyStatic from '@fastify/static';
import type { FastifyInstance, FastifyRequest } from 'fastify';
import { packagePath } from '#libs/config';

const PAGE_HEADERS = {
  'content-security-policy': [
    "default-src 'none'",
    "script-src 'self'",
    "style-src 'self'",
    "img-src 'self'",
    "connect-src 'self'",
    "base-uri 'none'",
    "form-action 'none'",
    "frame-ancestors 'none'",
  ].join('; '),
  'cross-origin-opener-policy': 'same-origin',
  'referrer-policy': 'no-referrer',
  // It names this release's assets, so it must be checked on every visit.
  'cache-control': 'no-cache',
};
const ASSET_OPTIONS = { cacheControl: true, immutable: true, maxAge: '1y' };

/** The console's files. They hold no data, so they need no token. */
export async function serveConsole(fastify: FastifyInstance): Promise<void> {
  await fastify.register(fastifyStatic, {
    root: packagePath('dist', 'console'),
    serve: false,
    preCompressed: true,
    cacheControl: false,
    suppressWarning: true,
  });

  fastify.get('/*', (request, reply) => {
    const asset = /^\/(assets\/[\w-]+\.\w+)$/.exec(request.url)?.[1];
    if (asset) reply.sendFile(asset, ASSET_OPTIONS);
    else if (isPage(request)) reply.headers(PAGE_HEADERS).sendFile('index.html');
    else reply.callNotFound();
  });
}

/** The console routes its own paths. A program that mistypes one of the API's still gets a problem document. */
function isPage({ url, headers }: FastifyRequest): boolean {
  if (/^\/(api|assets)(\/|\?|$)/.test(url)) return false;
  return url === '/' || (headers.accept?.includes('text/html') ?? false);
}
