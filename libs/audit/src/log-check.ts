import { z } from 'zod';
import { timeSchema } from '#libs/fields';
import { instant } from '#libs/phrases';
import { EMPTY_LOG, follow, type Head } from './chain.js';
import type { Checkpoint } from './checkpoint.js';
import type { AuditEntry } from './entry.js';

export const verificationSchema = z
  .object({
    valid: z.boolean(),
    entries: z.int().describe('How many entries verified, from the first.'),
    headHash: z.string().nullable().describe('The hash of the last entry that verified.'),
    firstBad: z.object({ seq: z.int(), reason: z.string() }).nullable(),
    signed: z
      .object({ checkpoint: z.int(), entries: z.int(), at: timeSchema })
      .nullable()
      .describe('The last checkpoint that the entries match. Later entries rest on the chain alone.'),
    recomputed: z.int().nullable().describe('How many decisions were made again. Null if not asked for.'),
  })
  .meta({ id: 'AuditVerification' });
export type Verification = z.infer<typeof verificationSchema>;

/** What a checkpoint says, once its signature has been checked. */
export type Statement = Pick<Checkpoint, 'number' | 'at' | 'entries' | 'headHash'>;

/** Makes an entry's decision again. Null if it holds none. */
export type Recompute = (entry: AuditEntry) => { agrees: boolean; explanation: string } | null;

/** Follows a log from its first entry, past its checkpoints, up to the first fault. */
export class LogCheck {
  head: Head = EMPTY_LOG;
  private readonly ahead: Statement[];
  private matched: Statement | null = null;
  private firstBad: Verification['firstBad'] = null;
  private recomputed = 0;

  constructor(
    checkpoints: Statement[],
    private readonly recompute?: Recompute,
  ) {
    this.ahead = checkpoints.toSorted(
      (one, other) => other.entries - one.entries || other.number - one.number,
    );
  }

  /** Takes what `follow` made of the next line. False once there is a fault. */
  next(entry: AuditEntry | string): boolean {
    if (typeof entry === 'string') return this.fail(entry);
    for (let due = this.ahead.at(-1); due?.entries === entry.seq; due = this.ahead.at(-1)) {
      if (due.headHash !== entry.hash) {
        return this.failAfterSigned(
          `the log from here to entry ${due.entries} is not what ${named(due)} signed`,
        );
      }
      this.matched = due;
      this.ahead.pop();
    }
    const again = this.recompute?.(entry);
    if (again && !again.agrees)
      return this.fail(`its decision does not follow from its inputs. ${again.explanation}`);
    if (again) this.recomputed++;
    this.head = { entries: entry.seq, headHash: entry.hash };
    return true;
  }

  /** For a fault that leaves everything after the last matched checkpoint in doubt. */
  failAfterSigned(reason: string): false {
    this.head = this.matched ?? EMPTY_LOG;
    return this.fail(reason);
  }

  finish(): Verification {
    const [last] = this.ahead;
    if (last) this.fail(`it is missing: ${named(last)} signed ${last.entries} entries`);
    // Every log starts with an entry, so an empty file is a failed export and proves nothing.
    if (this.head.entries === 0) this.fail('it is missing: the log is empty');
    const { head, matched, firstBad } = this;
    return {
      valid: !firstBad,
      entries: head.entries,
      headHash: head.entries > 0 ? head.headHash : null,
      firstBad,
      signed: matched && { checkpoint: matched.number, entries: matched.entries, at: matched.at },
      recomputed: this.recompute ? this.recomputed : null,
    };
  }

  private fail(reason: string): false {
    this.firstBad ??= { seq: this.head.entries + 1, reason: reason.replace(/\.$/, '') };
    return false;
  }
}

function named({ number, at }: Statement): string {
  return `checkpoint ${number} of ${instant(at)}`;
}

export async function verifyExport(
  lines: AsyncIterable<string> | Iterable<string>,
  checkpoints: Statement[] = [],
  recompute?: Recompute,
): Promise<Verification> {
  const check = new LogCheck(checkpoints, recompute);
  for await (const line of lines) {
    if (line.trim() && !check.next(follow(check.head, line.trim()))) break;
  }
  return check.finish();
}
