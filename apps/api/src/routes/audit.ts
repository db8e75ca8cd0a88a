import { Readable } from 'node:stream';
import { Controller, Get, Param, Query, StreamableFile } from '@nestjs/common';
import { ApiProduces, ApiTags } from '@nestjs/swagger';
import { z } from 'zod';
import {
  type AuditEntry,
  auditEntrySchema,
  AuditIntegrity,
  type AuditQuery,
  auditQuerySchema,
  AuditReview,
  type Checkpoint,
  checkpointSchema,
  type ExportQuery,
  exportQuerySchema,
  type Integrity,
  integritySchema,
  type Verification,
  verificationSchema,
} from '#libs/audit';
import { idInputSchema, type Page, type PageQuery, pageQuerySchema, pageSchema } from '#libs/fields';
import { recompute, recomputedSchema } from '#libs/review';
import { Endpoint, PREFIX } from '../endpoint.js';

const TYPES = { jsonl: 'application/x-ndjson', csv: 'text/csv; charset=utf-8' };
const PEM = 'application/x-pem-file';

const verifyQuerySchema = z.strictObject({
  recompute: z.enum(['true', 'false']).default('false').describe('Also make every decision again.'),
});

const detailSchema = auditEntrySchema.extend({
  recomputed: recomputedSchema.nullable().describe('For a decision: whether it follows from its inputs.'),
});

@ApiTags('audit')
@Controller(`${PREFIX}/audit`)
export class AuditRoutes {
  constructor(
    private readonly review: AuditReview,
    private readonly integrity: AuditIntegrity,
  ) {}

  @Get()
  @Endpoint('read', 'Search the audit log', pageSchema(auditEntrySchema))
  listAudit(@Query({ schema: auditQuerySchema }) query: AuditQuery): Promise<Page<AuditEntry>> {
    return this.review.list(query);
  }

  @Get('export')
  @Endpoint('read', 'The whole log, or what the filters match, the oldest first', z.string())
  @ApiProduces(TYPES.jsonl, 'text/csv')
  exportAudit(@Query({ schema: exportQuerySchema }) query: ExportQuery): StreamableFile {
    const name = Object.keys(query).length > 1 ? 'patchtide-audit-extract' : 'patchtide-audit';
    return new StreamableFile(Readable.from(this.review.export(query), { objectMode: false }), {
      type: TYPES[query.format],
      disposition: `attachment; filename="${name}.${query.format}"`,
    });
  }

  @Get('verify')
  @Endpoint('read', 'Check the whole log against its hash chain and checkpoints', verificationSchema)
  verifyAudit(
    @Query({ schema: verifyQuerySchema }) query: z.infer<typeof verifyQuerySchema>,
  ): Promise<Verification> {
    return this.integrity.verify(query.recompute === 'true' ? recompute : undefined);
  }

  @Get('verification')
  @Endpoint('read', 'The latest checkpoint and the result of the last check', integritySchema)
  getAuditVerification(): Promise<Integrity> {
    return this.integrity.state();
  }

  @Get('checkpoints')
  @Endpoint('read', 'List the signed checkpoints, the newest first', pageSchema(checkpointSchema))
  listCheckpoints(@Query({ schema: pageQuerySchema }) query: PageQuery): Promise<Page<Checkpoint>> {
    return this.integrity.checkpoints(query);
  }

  @Get('public-key')
  @Endpoint('read', 'The public keys that have signed checkpoints', z.string())
  @ApiProduces(PEM)
  async getAuditPublicKey(): Promise<StreamableFile> {
    return new StreamableFile(Buffer.from(await this.integrity.publicKeys()), {
      type: PEM,
      disposition: 'attachment; filename="patchtide-audit-key.pem"',
    });
  }

  @Get(':seq')
  @Endpoint('read', 'Show an entry', detailSchema)
  async getAuditEntry(
    @Param('seq', { schema: idInputSchema }) seq: number,
  ): Promise<z.infer<typeof detailSchema>> {
    const entry = await this.review.get(seq);
    return { ...entry, recomputed: recompute(entry) };
  }
}
