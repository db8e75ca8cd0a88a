import type { CookieSerializeOptions } from '@fastify/cookie';
import { Injectable, type OnModuleInit } from '@nestjs/common';
import type { FastifyReply, FastifyRequest } from 'fastify';
import { Config } from '#libs/config';
import { Refusal } from '#libs/errors';
import { Store } from '#libs/store';
import { hashSecret, type Session, Sessions, type SignIn } from '#libs/tokens';

const SAFE_METHODS = ['GET', 'HEAD'];

/** Carries a session in a cookie that scripts cannot read and other sites cannot use. */
@Injectable()
export class SessionCookie implements OnModuleInit {
  private name = '';

  constructor(
    private readonly sessions: Sessions,
    private readonly store: Store,
    private readonly config: Config,
  ) {}

  /** Cookies ignore the port, so two installations on one host need two names. */
  async onModuleInit(): Promise<void> {
    this.name = `patchtide_${(await this.store.installationId()).slice(0, 8)}`;
  }

  isSent(request: FastifyRequest): boolean {
    return this.name in request.cookies;
  }

  /** Refuses a request that changes something and does not prove that it comes from the console. */
  async read(request: FastifyRequest): Promise<Session | null> {
    const secret = request.cookies[this.name];
    const session = secret ? await this.sessions.find(secret) : null;
    if (!session || SAFE_METHODS.includes(request.method)) return session;
    // Comparing hashes keeps the time that it takes from telling anything.
    if (hashSecret(String(request.headers['x-csrf-token'])) === hashSecret(session.csrfToken)) return session;
    throw new Refusal(
      'forbidden',
      "Send the session's csrfToken as X-CSRF-Token. In the console, reload the page.",
    );
  }

  async signIn(signIn: SignIn, reply: FastifyReply): Promise<Session> {
    const { request } = reply;
    // Another site could otherwise sign its visitor in under a name of its choosing.
    if (['cross-site', 'same-site'].includes(String(request.headers['sec-fetch-site']))) {
      throw new Refusal('forbidden', "Sign in from the console's own page.");
    }
    const { secret, session } = await this.sessions.start(signIn, request.ip);
    await this.sessions.end(request.cookies[this.name] ?? '');
    reply.setCookie(this.name, secret, this.options(request));
    return session;
  }

  async signOut(reply: FastifyReply): Promise<void> {
    const { request } = reply;
    if (await this.read(request)) await this.sessions.end(request.cookies[this.name] ?? '');
    reply.clearCookie(this.name, this.options(request));
  }

  private options({ headers }: FastifyRequest): CookieSerializeOptions {
    // The API speaks plain HTTP, so only the page's own origin, or the setting, tells of a TLS proxy.
    const secure = (headers.origin ?? this.config.publicUrl()).startsWith('https:');
    return { httpOnly: true, sameSite: 'strict', path: '/', secure };
  }
}
