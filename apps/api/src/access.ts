import { type CanActivate, createParamDecorator, type ExecutionContext, Injectable } from '@nestjs/common';
import { Reflector } from '@nestjs/core';
import type { FastifyRequest } from 'fastify';
import { Config } from '#libs/config';
import { Callbacks } from '#libs/cycles';
import { Refusal } from '#libs/errors';
import { idInputSchema } from '#libs/fields';
import { type Caller, type Permission, rolesWith, Tokens } from '#libs/tokens';
import { isLocalScrape } from './local-scrape.js';
import { SessionCookie } from './session-cookie.js';

/** `callback` takes only the token of the cycle's step that the path names. */
export type Access = Permission | 'public' | 'callback';
export const RequiredAccess = Reflector.createDecorator<Access>();

const callers = new WeakMap<FastifyRequest, Caller>();

export function callerOfRequest(request: FastifyRequest): Caller | undefined {
  return callers.get(request);
}

function callerOf(context: ExecutionContext): Caller | undefined {
  return callerOfRequest(context.switchToHttp().getRequest());
}

export const CurrentCaller = createParamDecorator((_: unknown, context) => callerOf(context));
/** The name that the audit log gives the caller. */
export const Actor = createParamDecorator((_: unknown, context) => callerOf(context)?.name);

export function bearerOf(request: FastifyRequest): string | undefined {
  return /^Bearer +(\S+)$/i.exec(request.headers.authorization ?? '')?.[1];
}

/** Guards every route. One that declares no access is closed to everyone. */
@Injectable()
export class AccessGuard implements CanActivate {
  constructor(
    private readonly reflector: Reflector,
    private readonly tokens: Tokens,
    private readonly callbacks: Callbacks,
    private readonly cookie: SessionCookie,
    private readonly config: Config,
  ) {}

  async canActivate(context: ExecutionContext): Promise<boolean> {
    const access = this.reflector.get(RequiredAccess, context.getHandler()) as Access | undefined;
    if (access === undefined) return false;
    if (access === 'public') return true;

    const request = context.switchToHttp().getRequest<FastifyRequest>();
    if (access === 'monitor' && isLocalScrape(request, this.config)) return true;
    if (access === 'callback') {
      const { id, step } = request.params as Record<string, string>;
      const rowId = idInputSchema.catch(0);
      await this.callbacks.authenticate(
        rowId.parse(id),
        rowId.parse(step),
        bearerOf(request) ?? refuseAnonymous(),
      );
      return true;
    }

    // Calendar programs cannot send a header. URLs leak, so this is only for a role that can do nothing else.
    const { token } = request.query as { token?: unknown };
    const inUrl = access === 'subscribe' && !bearerOf(request) && typeof token === 'string' ? token : null;
    const caller = inUrl ? await this.tokens.authenticate(inUrl) : await this.identify(request);
    requireRole(caller, inUrl ? ['calendar'] : rolesWith(access));
    callers.set(request, caller);
    return true;
  }

  private async identify(request: FastifyRequest): Promise<Caller> {
    const secret = bearerOf(request);
    if (secret) return this.tokens.authenticate(secret);
    if (!this.cookie.isSent(request)) refuseAnonymous();
    const session = await this.cookie.read(request);
    if (!session) throw new Refusal('unauthenticated', 'The session has ended. Sign in again.');
    return { name: session.name, role: session.role };
  }
}

export function requireRole({ name, role }: Caller, roles: readonly string[]): void {
  if (roles.includes(role)) return;
  throw new Refusal('forbidden', `This needs the role ${roles.join(' or ')}; token ${name} has ${role}.`);
}

export function refuseAnonymous(): never {
  throw new Refusal('unauthenticated', 'Send a token in the header "Authorization: Bearer TOKEN".');
}
