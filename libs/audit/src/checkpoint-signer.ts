import { Injectable } from '@nestjs/common';
import { Clock, HOUR_MS, MINUTE_MS } from '#libs/clock';
import { Config } from '#libs/config';
import { Refusal } from '#libs/errors';
import { Log } from '#libs/log';
import { Store } from '#libs/store';
import { EMPTY_LOG, type Head } from './chain.js';
import { type Checkpoint, isSigned, parseCheckpoint, publicKeyOf, signCheckpoint } from './checkpoint.js';
import { appendToCopy, lastInCopy } from './checkpoint-copy.js';
import { canonicalJson, hashOf } from './entry.js';
import { openSigningKey } from './signing-key.js';
import { BATCH_SIZE, findHead, followStored, storedAfter } from './stored-entries.js';

const WHILE_BUSY_MS = MINUTE_MS;
// An idle log is signed too, so that silence cannot pass for a cut.
const WHILE_IDLE_MS = HOUR_MS;

/** Signs the log, but only while it still extends what this key has signed before. */
@Injectable()
export class CheckpointSigner {
  private refusedAt: Date | null = null;

  constructor(
    private readonly store: Store,
    private readonly config: Config,
    private readonly clock: Clock,
    private readonly log: Log,
  ) {}

  async signIfDue(stopped?: AbortSignal): Promise<void> {
    const { db } = this.store;
    const now = this.clock.now();
    // Either way round, since a clock that was set back must not stop the signing.
    const isOlder = (time: Date | string, ageMs: number): boolean =>
      Math.abs(now.getTime() - new Date(time).getTime()) >= ageMs;
    if (this.refusedAt && !isOlder(this.refusedAt, WHILE_BUSY_MS)) return;

    const row = await db.auditCheckpoint.findFirst({ orderBy: { number: 'desc' } });
    const latest = row && parseCheckpoint(row.checkpoint);
    if (latest && !isOlder(latest.at, WHILE_BUSY_MS)) return;
    if (latest && !isOlder(latest.at, WHILE_IDLE_MS) && (await findHead(db))?.headHash === latest.headHash)
      return;

    try {
      await this.sign((row?.number ?? 0) + 1, row && hashOf(row.checkpoint), stopped);
      this.refusedAt = null;
      await db.auditCheck.deleteMany({ where: { kind: 'signing' } });
    } catch (error) {
      if (!(error instanceof Refusal)) throw error;
      if (!this.refusedAt) this.log.error('the audit log is not being signed', error.message);
      this.refusedAt = now;
      const check = { kind: 'signing', at: now, result: error.message };
      await db.auditCheck.upsert({ where: { kind: 'signing' }, create: check, update: check });
    }
  }

  private async sign(number: number, previous: string | null, stopped?: AbortSignal): Promise<void> {
    const { db } = this.store;
    const key = await openSigningKey(this.config.auditKeyPath);
    const publicKey = publicKeyOf(key);
    const copied = await lastInCopy(this.config.checkpointsPath);
    const own = await db.auditCheckpoint.findFirst({ where: { publicKey }, orderBy: { number: 'desc' } });
    const stored = own && parseCheckpoint(own.checkpoint);
    if (own && !(stored?.publicKey === publicKey && isSigned(stored))) {
      throw new Refusal('conflict', `Checkpoint ${own.number} in the database does not match its signature.`);
    }
    if (copied) await this.checkKept(copied);

    // The copy's stands in when the key is new.
    const head = await this.followFrom(stored ?? copied ?? EMPTY_LOG, stopped);
    if (!head || head.entries === 0) return;
    const at = this.clock.now().toISOString();
    const installation = await this.store.installationId();
    const checkpoint = canonicalJson(signCheckpoint({ number, at, installation, ...head, previous }, key));
    // Another controller may have taken the number. Its checkpoint does as well.
    await db.auditCheckpoint.createMany({ data: [{ number, publicKey, checkpoint }], skipDuplicates: true });
    await this.copyAfter(copied?.number ?? 0, publicKey);
  }

  private async checkKept(copied: Checkpoint): Promise<void> {
    const row = await this.store.db.auditCheckpoint.findUnique({ where: { number: copied.number } });
    if (row?.checkpoint === canonicalJson(copied)) return;
    throw new Refusal(
      'conflict',
      `The database lacks checkpoint ${copied.number} of ${this.config.checkpointsPath}. If you replaced the ` +
        'database, or took it back in time, move that file aside and keep it as evidence.',
    );
  }

  /** Null if the service stops first. */
  private async followFrom({ entries, headHash }: Head, stopped?: AbortSignal): Promise<Head | null> {
    const { db } = this.store;
    const last = await db.auditEntry.findUnique({ where: { seq: entries }, select: { hash: true } });
    if (entries > 0 && last?.hash !== headHash) throw broken(entries, 'it is not the one that was signed');
    let head: Head = { entries, headHash };
    for await (const row of storedAfter(db, entries)) {
      if (stopped?.aborted) return null;
      const entry = followStored(head, row);
      if (typeof entry === 'string') throw broken(head.entries + 1, entry);
      head = { entries: entry.seq, headHash: entry.hash };
    }
    return head;
  }

  /** Also those that a crash left uncopied, or that another controller signed with the same key. */
  private async copyAfter(number: number, publicKey: string): Promise<void> {
    for (let after: number | undefined = number; after !== undefined;) {
      const rows: { number: number; checkpoint: string }[] = await this.store.db.auditCheckpoint.findMany({
        where: { publicKey, number: { gt: after } },
        orderBy: { number: 'asc' },
        take: BATCH_SIZE,
      });
      const checkpoints = rows.flatMap(({ checkpoint }) => parseCheckpoint(checkpoint) ?? []);
      await appendToCopy(this.config.checkpointsPath, checkpoints);
      after = rows[BATCH_SIZE - 1]?.number;
    }
  }
}

function broken(seq: number, reason: string): Refusal {
  return new Refusal('conflict', `The audit log is broken at entry ${seq}: ${reason}.`);
}
