import { Module } from '@nestjs/common';
import { AuditModule } from '#libs/audit';
import { FirstAdmin } from './first-admin.js';
import { Sessions } from './sessions.js';
import { SignInLimit } from './sign-in-limit.js';
import { Tokens } from './tokens.js';

@Module({
  imports: [AuditModule],
  providers: [Tokens, FirstAdmin, Sessions, SignInLimit],
  exports: [Tokens, FirstAdmin, Sessions],
})
export class TokensModule {}
