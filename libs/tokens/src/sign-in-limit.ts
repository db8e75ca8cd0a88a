import { Injectable } from '@nestjs/common';
import { AuditLog, SYSTEM } from '#libs/audit';
import { later, MINUTE_MS } from '#libs/clock';
import { Refusal } from '#libs/errors';
import { counted } from '#libs/phrases';
import { Store } from '#libs/store';

const MAX_FAILURES = 10;
const WINDOW_MS = 15 * MINUTE_MS;

/** Counts failed sign-ins by address, in the database so that every API process shares the count. */
@Injectable()
export class SignInLimit {
  constructor(
    private readonly store: Store,
    private readonly audit: AuditLog,
  ) {}

  /** An attempt counts as failed until it succeeds, so that parallel guesses cannot outrun the count. */
  async attempt<Result>(address: string, signIn: () => Promise<Result>): Promise<Result> {
    const { db } = this.store;
    const now = new Date();
    await db.signInFailure.deleteMany({ where: { forgottenAt: { lte: now } } });
    const [tally] = await db.$queryRaw<{ count: number; forgottenAt: Date }[]>`
      INSERT INTO sign_in_failure (address, count, forgotten_at) VALUES (${address}, 1, ${later(now, WINDOW_MS)})
      ON CONFLICT (address) DO UPDATE SET count = sign_in_failure.count + 1
      RETURNING count, forgotten_at AS "forgottenAt"`;
    if (tally && tally.count > MAX_FAILURES) {
      if (tally.count === MAX_FAILURES + 1) await this.recordBlock(address, tally.forgottenAt);
      throw tooMany(tally.forgottenAt.getTime() - now.getTime());
    }
    const result = await signIn();
    // Only this attempt is taken back: a viewer's token must not buy more guesses at an admin's.
    await db.signInFailure.updateMany({ where: { address }, data: { count: { decrement: 1 } } });
    return result;
  }

  private recordBlock(address: string, until: Date): Promise<void> {
    return this.store.transaction((tx) =>
      this.audit.append(tx, {
        actor: SYSTEM.api,
        kind: 'session.blocked',
        message: `Sign-ins from ${address} are refused after ${MAX_FAILURES} failures.`,
        data: { address, until },
      }),
    );
  }
}

function tooMany(waitMs: number): Refusal {
  return new Refusal(
    'too-many',
    `Too many failed sign-ins from your address. Wait ${counted(Math.ceil(waitMs / MINUTE_MS), 'minute')}, ` +
      'or use a link from `patchtide console`.',
    { retryAfterSeconds: Math.ceil(waitMs / 1000) },
  );
}
