import { Injectable } from '@nestjs/common';
import { z } from 'zod';
import { Refusal } from '#libs/errors';
import {
  idInputSchema,
  nameSchema,
  type Page,
  pageQuerySchema,
  textSchema,
  timeInputSchema,
  toPage,
} from '#libs/fields';
import { toCsv } from '#libs/spreadsheet';
import { Store } from '#libs/store';
import { AUDIT_KINDS, type AuditEntry } from './entry.js';
import { type Conditions, findEntries, findSpan } from './find-entries.js';
import { BATCH_SIZE, type StoredEntry, toEntry, toLine } from './stored-entries.js';

const CSV_COLUMNS = ['seq', 'at', 'actor', 'kind', 'group', 'message', 'data', 'previousHash', 'hash'];

function kindsUnder(filter: string): string[] {
  return AUDIT_KINDS.filter((kind) => kind === filter || kind.startsWith(`${filter}.`));
}

const filterSchema = z.strictObject({
  q: textSchema(200).optional().describe("Whole words that the message must all hold, or an advisory's id."),
  group: nameSchema.optional(),
  actor: textSchema(200).optional(),
  kind: z
    .string()
    .refine(
      (kind) => kindsUnder(kind).length > 0,
      `must be, or be the first word of, ${AUDIT_KINDS.join(', ')}`,
    )
    .optional()
    .describe('A kind such as decision.fire, or its first word for the whole family.'),
  advisory: textSchema(1000).optional().describe('Entries that name this advisory or have it on their list.'),
  cycle: idInputSchema.optional(),
  from: timeInputSchema.optional().describe('Inclusive.'),
  to: timeInputSchema.optional().describe('Exclusive.'),
});
type Filter = z.infer<typeof filterSchema>;

export const auditQuerySchema = pageQuerySchema.extend({
  ...filterSchema.shape,
  order: z.enum(['newest', 'oldest']).default('newest'),
});
export type AuditQuery = z.infer<typeof auditQuerySchema>;

export const exportQuerySchema = filterSchema.extend({
  format: z
    .enum(['jsonl', 'csv'])
    .default('jsonl')
    .describe('Only JSON Lines without a filter can be verified.'),
});
export type ExportQuery = z.infer<typeof exportQuerySchema>;

@Injectable()
export class AuditReview {
  constructor(private readonly store: Store) {}

  async list({ order, limit, cursor, ...filter }: AuditQuery): Promise<Page<AuditEntry>> {
    const rows = await findEntries(this.store, await this.conditions(filter), order, cursor, limit + 1);
    return toPage(rows, limit, (row) => row.seq, toEntry);
  }

  async get(seq: number): Promise<AuditEntry> {
    const row = await this.store.db.auditEntry.findUnique({ where: { seq }, omit: { terms: true } });
    if (!row) throw new Refusal('not-found', `There is no audit entry ${seq}.`);
    return toEntry(row);
  }

  async *export({ format, ...filter }: ExportQuery): AsyncGenerator<string> {
    const conditions = await this.conditions(filter);
    let after: bigint | undefined;
    do {
      const rows = await findEntries(this.store, conditions, 'oldest', after, BATCH_SIZE);
      yield format === 'csv'
        ? toCsv(rows.map(toCsvRow), CSV_COLUMNS, after === undefined)
        : rows.map((row) => `${toLine(row)}\n`).join('');
      after = rows[BATCH_SIZE - 1]?.seq;
    } while (after !== undefined);
  }

  private async conditions(filter: Filter): Promise<Conditions> {
    const { q, group, actor, kind, advisory, cycle, from, to } = filter;
    const terms = [advisory && (await this.termsOf({ data: { advisory } })), cycle && [`cycle:${cycle}`]];
    const searched = q && [await this.termsOf({ message: q }), await this.termsOf({ data: { advisory: q } })];
    // A group's own index narrows the search well enough.
    const span = (from ?? to) && !group ? await findSpan(this.store.db, from, to) : {};
    return {
      where: {
        groupName: group,
        actor,
        kind: kind ? { in: kindsUnder(kind) } : undefined,
        at: { gte: from, lt: to },
        seq: span,
        AND: terms.flatMap((all) => (all ? [{ terms: { hasEvery: all } }] : [])),
      },
      words: searched
        ? { OR: searched.filter((all) => all.length > 0).map((all) => ({ terms: { hasEvery: all } })) }
        : null,
    };
  }

  /** Asks the function that indexes the entries, so that a search cannot split words in another way. */
  private async termsOf(entry: object): Promise<string[]> {
    const [row] = await this.store.db.$queryRaw<{ terms: string[] }[]>`
      SELECT audit_terms(${JSON.stringify(entry)}) AS terms`;
    return row?.terms ?? [];
  }
}

function toCsvRow(row: StoredEntry): object {
  const entry = toEntry(row);
  return { ...entry, data: JSON.stringify(entry.data) };
}
