import { Body, Controller, Delete, Get, Post, Req, Res } from '@nestjs/common';
import { ApiTags } from '@nestjs/swagger';
import type { FastifyReply, FastifyRequest } from 'fastify';
import { z } from 'zod';
import { Refusal } from '#libs/errors';
import {
  type Session,
  Sessions,
  sessionSchema,
  type SignIn,
  type SignInLink,
  signInLinkSchema,
  signInSchema,
} from '#libs/tokens';
import { Actor, bearerOf } from '../access.js';
import { Endpoint, PREFIX } from '../endpoint.js';
import { SessionCookie } from '../session-cookie.js';

@ApiTags('session')
@Controller(`${PREFIX}/session`)
export class SessionRoutes {
  constructor(
    private readonly cookie: SessionCookie,
    private readonly sessions: Sessions,
  ) {}

  @Post()
  @Endpoint('public', 'Sign a browser in; the answer sets its cookie', sessionSchema, 201)
  signIn(
    @Body({ schema: signInSchema }) signIn: SignIn,
    @Res({ passthrough: true }) reply: FastifyReply,
  ): Promise<Session> {
    return this.cookie.signIn(signIn, reply);
  }

  @Get()
  @Endpoint('public', "The cookie's session, if it has one", z.object({ session: sessionSchema.nullable() }))
  async getSession(@Req() request: FastifyRequest): Promise<{ session: Session | null }> {
    return { session: await this.cookie.read(request) };
  }

  @Delete()
  @Endpoint('public', 'Sign a browser out')
  signOut(@Res({ passthrough: true }) reply: FastifyReply): Promise<void> {
    return this.cookie.signOut(reply);
  }

  @Post('links')
  @Endpoint('read', 'Make a link that signs a browser in once, within ten minutes', signInLinkSchema, 201)
  createSignInLink(@Req() request: FastifyRequest, @Actor() actor: string): Promise<SignInLink> {
    if (!bearerOf(request)) throw new Refusal('forbidden', 'A session cannot prolong itself. Send a token.');
    return this.sessions.link(actor);
  }
}
