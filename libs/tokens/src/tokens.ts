import { Injectable } from '@nestjs/common';
import { AuditLog } from '#libs/audit';
import { Clock, dateOrNull, isoOrNull } from '#libs/clock';
import { Config } from '#libs/config';
import { Refusal } from '#libs/errors';
import { type Page, type PageQuery, toPage } from '#libs/fields';
import { type Database, isUniqueViolation, Store, type TokenRow } from '#libs/store';
import type { Role } from './roles.js';
import { hashSecret, newSecret } from './secret.js';
import type { IssuedToken, NewToken, Token } from './token-schemas.js';

export interface Caller {
  name: string;
  role: Role;
}

/** Where a secret came from: the API, PATCHTIDE_ADMIN_TOKEN, or the file made at first start. */
export type Origin = 'api' | 'environment' | 'local';

@Injectable()
export class Tokens {
  constructor(
    private readonly store: Store,
    private readonly audit: AuditLog,
    private readonly config: Config,
    private readonly clock: Clock,
  ) {}

  async authenticate(secret: string): Promise<Caller> {
    return toCaller(await this.find(secret));
  }

  async find(secret: string): Promise<TokenRow> {
    const row = await this.store.db.token.findUnique({ where: { hash: hashSecret(secret) } });
    if (!row) throw new Refusal('unauthenticated', 'The token is not known to this server.');
    const reason = this.whyUnusable(row);
    if (reason) throw new Refusal('unauthenticated', reason);
    return row;
  }

  whyUnusable({ revokedAt, origin, hash, expiresAt }: TokenRow): string | null {
    if (revokedAt) return 'The token has been revoked.';
    // The server has one first admin at a time: the variable's value, or else the file's.
    const { adminToken = '' } = this.config;
    if ((origin === 'environment' && hash !== hashSecret(adminToken)) || (origin === 'local' && adminToken)) {
      return 'The token is out of use: the server was started with another first admin token.';
    }
    return expiresAt && expiresAt <= this.clock.now() ? 'The token has expired.' : null;
  }

  async create(request: NewToken, actor: string): Promise<IssuedToken> {
    if (request.expiresAt && new Date(request.expiresAt) <= this.clock.now()) {
      throw new Refusal('invalid', 'expiresAt: must be in the future');
    }
    const secret = newSecret();
    try {
      const token = await this.store.transaction((tx) => this.insert(tx, request, secret, 'api', actor));
      return { ...token, token: secret };
    } catch (error) {
      if (!isUniqueViolation(error)) throw error;
      throw new Refusal('conflict', `The token name ${request.name} is or was in use. Choose another.`);
    }
  }

  async list({ limit, cursor }: PageQuery): Promise<Page<Token>> {
    const rows = await this.store.db.token.findMany({
      where: { id: { gt: cursor } },
      orderBy: { id: 'asc' },
      take: limit + 1,
    });
    return toPage(rows, limit, (row) => row.id, toToken);
  }

  revoke(name: string, actor: string): Promise<Token> {
    return this.store.transaction((tx) => this.revokeIn(tx, name, actor));
  }

  async insert(
    tx: Database,
    request: NewToken,
    secret: string,
    origin: Origin,
    actor: string,
  ): Promise<Token> {
    const { name, role } = request;
    const expiresAt = dateOrNull(request.expiresAt);
    const row = await tx.token.create({
      data: { name, role, origin, expiresAt, hash: hashSecret(secret), createdAt: this.clock.now() },
    });
    await this.audit.append(tx, {
      actor,
      kind: 'token.created',
      message: `Token ${name} was created with the role ${role}.`,
      data: { name, role, origin, expiresAt },
    });
    return toToken(row);
  }

  async revokeIn(tx: Database, name: string, actor: string): Promise<Token> {
    const { count } = await tx.token.updateMany({
      where: { name, revokedAt: null },
      data: { revokedAt: this.clock.now() },
    });
    const row = await tx.token.findUnique({ where: { name } });
    if (!row) throw new Refusal('not-found', `There is no token named ${name}.`);
    if (count > 0) {
      const message = `Token ${name} was revoked.`;
      await this.audit.append(tx, { actor, kind: 'token.revoked', message, data: { name } });
    }
    return toToken(row);
  }
}

export function toCaller({ name, role }: TokenRow): Caller {
  return { name, role: role as Role };
}

function toToken({ name, role, createdAt, expiresAt, revokedAt }: TokenRow): Token {
  return {
    name,
    role: role as Role,
    createdAt: createdAt.toISOString(),
    expiresAt: isoOrNull(expiresAt),
    revokedAt: isoOrNull(revokedAt),
  };
}
