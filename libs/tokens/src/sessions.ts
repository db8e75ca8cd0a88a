// Sessions run on the real time and not on the injected clock, which a demo moves by months.
import { Injectable } from '@nestjs/common';
import { AuditLog } from '#libs/audit';
import { earliest, HOUR_MS, later, MINUTE_MS } from '#libs/clock';
import { Refusal } from '#libs/errors';
import { Store, type TokenRow } from '#libs/store';
import { permissionsOf } from './roles.js';
import { hashSecret, newSecret } from './secret.js';
import type { Session, SignIn, SignInLink } from './session-schemas.js';
import { SignInLimit } from './sign-in-limit.js';
import { toCaller, Tokens } from './tokens.js';

const SESSION_MS = 12 * HOUR_MS;
const LINK_MS = 10 * MINUTE_MS;

/** A browser's stand-in for a token. It ends with the token, and never holds the token's secret. */
@Injectable()
export class Sessions {
  constructor(
    private readonly store: Store,
    private readonly tokens: Tokens,
    private readonly limit: SignInLimit,
    private readonly audit: AuditLog,
  ) {}

  async start({ token, code = '' }: SignIn, address: string): Promise<{ secret: string; session: Session }> {
    // A code cannot be guessed, so it is the way in while an address is blocked.
    const row = token
      ? await this.limit.attempt(address, () => this.tokens.find(token))
      : await this.redeem(code);
    const secret = newSecret();
    const now = new Date();
    const expiresAt = later(now, SESSION_MS);
    const session = toSession(secret, row, expiresAt);
    if (!session.permissions.includes('read')) {
      throw new Refusal('forbidden', `A token with the role ${row.role} cannot use the console.`);
    }

    await this.store.transaction(async (tx) => {
      await tx.session.deleteMany({ where: { expiresAt: { lte: now } } });
      await tx.session.create({ data: { hash: hashSecret(secret), tokenId: row.id, expiresAt } });
      const message = `${row.name} signed in to the console from ${address}.`;
      await this.audit.append(tx, { actor: row.name, kind: 'session.started', message, data: { address } });
    });
    return { secret, session };
  }

  /** Null once the session or its token has ended. */
  async find(secret: string): Promise<Session | null> {
    const row = await this.store.db.session.findUnique({
      where: { hash: hashSecret(secret), isLink: false, expiresAt: { gt: new Date() } },
      include: { token: true },
    });
    return row && !this.tokens.whyUnusable(row.token) ? toSession(secret, row.token, row.expiresAt) : null;
  }

  async end(secret: string): Promise<void> {
    await this.store.db.session.deleteMany({ where: { hash: hashSecret(secret) } });
  }

  async link(tokenName: string): Promise<SignInLink> {
    const code = newSecret();
    const expiresAt = later(new Date(), LINK_MS);
    await this.store.db.session.create({
      data: { hash: hashSecret(code), isLink: true, expiresAt, token: { connect: { name: tokenName } } },
    });
    // After the #, so that it reaches no proxy's log.
    return { code, path: `/sign-in#code=${code}`, expiresAt: expiresAt.toISOString() };
  }

  private async redeem(code: string): Promise<TokenRow> {
    const where = { hash: hashSecret(code), isLink: true, expiresAt: { gt: new Date() } };
    const row = await this.store.db.session.findUnique({ where, include: { token: true } });
    const { count } = await this.store.db.session.deleteMany({ where });
    if (!row || count === 0) {
      throw new Refusal(
        'unauthenticated',
        'The link is used or too old. Get a new one with `patchtide console`.',
      );
    }
    const reason = this.tokens.whyUnusable(row.token);
    if (reason) throw new Refusal('unauthenticated', reason);
    return row.token;
  }
}

function toSession(secret: string, token: TokenRow, expiresAt: Date): Session {
  const { name, role } = toCaller(token);
  return {
    name,
    role,
    permissions: permissionsOf(role),
    csrfToken: hashSecret(`csrf:${secret}`),
    expiresAt: (earliest([expiresAt, token.expiresAt]) ?? expiresAt).toISOString(),
  };
}
