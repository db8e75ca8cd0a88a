import { Injectable } from '@nestjs/common';
import { z } from 'zod';
import { Clock } from '#libs/clock';
import { Config } from '#libs/config';
import { Refusal } from '#libs/errors';
import { type Page, type PageQuery, timeSchema, toPage } from '#libs/fields';
import { asJson, Store } from '#libs/store';
import {
  type Checkpoint,
  checkpointSchema,
  fingerprintOf,
  isSigned,
  parseCheckpoint,
  toPem,
} from './checkpoint.js';
import { readCopy } from './checkpoint-copy.js';
import { hashOf } from './entry.js';
import {
  LogCheck,
  type Recompute,
  type Statement,
  type Verification,
  verificationSchema,
} from './log-check.js';
import { BATCH_SIZE, findHead, followStored, storedAfter } from './stored-entries.js';

export const integritySchema = z
  .object({
    entries: z.int(),
    checkpoint: checkpointSchema.nullable().describe('The latest.'),
    keyFingerprint: z.string().nullable().describe("SHA-256 of that checkpoint's public key in DER."),
    unsignedEntries: z.int(),
    signingFault: z.string().nullable().describe('Why the controller refuses to sign.'),
    lastCheck: verificationSchema.extend({ at: timeSchema }).nullable().describe('Of the whole log.'),
  })
  .meta({ id: 'AuditIntegrity' });
export type Integrity = z.infer<typeof integritySchema>;

/** Whether the stored log can be trusted, as far as the server itself can tell. */
@Injectable()
export class AuditIntegrity {
  private checks: Promise<unknown> = Promise.resolve();

  constructor(
    private readonly store: Store,
    private readonly config: Config,
    private readonly clock: Clock,
  ) {}

  /** Reads no entry, so it is quick on any log. */
  async state(): Promise<Integrity> {
    const { db } = this.store;
    const row = await db.auditCheckpoint.findFirst({ orderBy: { number: 'desc' } });
    const checkpoint = row && parseCheckpoint(row.checkpoint);
    const entries = (await findHead(db))?.entries ?? 0;
    const checks = await db.auditCheck.findMany();
    const [signing, whole] = ['signing', 'whole-log'].map((name) => checks.find(({ kind }) => kind === name));
    return {
      entries,
      checkpoint,
      keyFingerprint: checkpoint && fingerprintOf(checkpoint.publicKey),
      unsignedEntries: Math.max(0, entries - (checkpoint?.entries ?? 0)),
      signingFault: (signing?.result as string | undefined) ?? null,
      lastCheck: whole ? { ...(whole.result as Verification), at: whole.at.toISOString() } : null,
    };
  }

  /** The newest first. */
  async checkpoints({ limit, cursor }: PageQuery): Promise<Page<Checkpoint>> {
    const rows = await this.store.db.auditCheckpoint.findMany({
      where: { number: { lt: cursor } },
      orderBy: { number: 'desc' },
      take: limit + 1,
    });
    return toPage(
      rows,
      limit,
      (row) => row.number,
      (row) => JSON.parse(row.checkpoint) as Checkpoint,
    );
  }

  /** Every key that has signed, as PEM. */
  async publicKeys(): Promise<string> {
    const keys = await this.store.db.auditCheckpoint.groupBy({ by: 'publicKey' });
    if (keys.length > 0) return keys.map(({ publicKey }) => toPem(publicKey)).join('');
    throw new Refusal('not-found', 'Nothing is signed yet. A running controller signs within ten seconds.');
  }

  /** One at a time, since each reads the whole log. */
  verify(recompute?: Recompute): Promise<Verification> {
    const result = this.checks.then(() => this.verifyNow(recompute));
    this.checks = result.catch(() => undefined);
    return result;
  }

  private async verifyNow(recompute?: Recompute): Promise<Verification> {
    const { db } = this.store;
    const at = this.clock.now();
    // Checkpoints first: one that is signed while the entries are read may cover more than was read.
    const statements: Statement[] = [];
    for await (const checkpoint of readCopy(this.config.checkpointsPath))
      statements.push(statementOf(checkpoint));
    const fault = await this.addStored(statements);

    const check = new LogCheck(statements, recompute);
    for await (const row of storedAfter(db, 0)) {
      if (!check.next(followStored(check.head, row))) break;
    }
    if (fault && check.finish().valid) check.failAfterSigned(fault);
    const result = check.finish();
    const stored = { kind: 'whole-log', at, result: asJson(result) };
    await db.auditCheck.upsert({ where: { kind: 'whole-log' }, create: stored, update: stored });
    return result;
  }

  /** Adds the database's checkpoints up to the first that is wrong, and says what is wrong with that one. */
  private async addStored(statements: Statement[]): Promise<string | null> {
    let number = 0;
    let previous: string | null = null;
    for (;;) {
      const rows = await this.store.db.auditCheckpoint.findMany({
        where: { number: { gt: number } },
        orderBy: { number: 'asc' },
        take: BATCH_SIZE,
      });
      for (const row of rows) {
        number++;
        const checkpoint = parseCheckpoint(row.checkpoint);
        if (row.number !== number) return `checkpoint ${number} is missing`;
        if (!checkpoint || !isSigned(checkpoint)) return `checkpoint ${number} does not match its signature`;
        if (checkpoint.previous !== previous)
          return `checkpoint ${number} does not follow from the one before it`;
        previous = hashOf(row.checkpoint);
        statements.push(statementOf(checkpoint));
      }
      if (rows.length < BATCH_SIZE) return null;
    }
  }
}

function statementOf({ number, at, entries, headHash }: Checkpoint): Statement {
  return { number, at, entries, headHash };
}
