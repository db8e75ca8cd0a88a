import { Controller, Get, Query, StreamableFile } from '@nestjs/common';
import { ApiProduces, ApiTags } from '@nestjs/swagger';
import { z } from 'zod';
import { type Page, pageSchema } from '#libs/fields';
import {
  Compliance,
  COMPLIANCE_COLUMNS,
  type ComplianceItem,
  CompliancePages,
  type ComplianceQuery,
  complianceQuerySchema,
  type ComplianceRecordQuery,
  complianceRecordQuerySchema,
  type ComplianceReport,
  complianceSchema,
} from '#libs/groups';
import { toCsv } from '#libs/spreadsheet';
import { Endpoint, PREFIX } from '../endpoint.js';

@ApiTags('compliance')
@Controller(PREFIX)
export class ComplianceRoutes {
  constructor(
    private readonly compliance: Compliance,
    private readonly pages: CompliancePages,
  ) {}

  @Get('compliance')
  @Endpoint('read', 'Time to patch, and deadlines met and missed', complianceSchema)
  getCompliance(@Query({ schema: complianceQuerySchema }) query: ComplianceQuery): Promise<ComplianceReport> {
    return this.compliance.report(query);
  }

  @Get('compliance/summary')
  @Endpoint('read', "The report's summary alone, over any number of patches", complianceSchema.shape.summary)
  getComplianceSummary(
    @Query({ schema: complianceQuerySchema }) query: ComplianceQuery,
  ): Promise<ComplianceReport['summary']> {
    return this.pages.summary(query);
  }

  @Get('compliance/records')
  @Endpoint(
    'read',
    "The report's rows in pages, the newest first",
    pageSchema(complianceSchema.shape.items.element),
  )
  listComplianceRecords(
    @Query({ schema: complianceRecordQuerySchema }) query: ComplianceRecordQuery,
  ): Promise<Page<ComplianceItem>> {
    return this.pages.records(query);
  }

  @Get('compliance.csv')
  @Endpoint('read', "The report's rows as CSV that is safe in a spreadsheet", z.string())
  @ApiProduces('text/csv')
  async getComplianceCsv(
    @Query({ schema: complianceQuerySchema }) query: ComplianceQuery,
  ): Promise<StreamableFile> {
    const { items } = await this.compliance.report(query);
    return new StreamableFile(Buffer.from(toCsv(items, COMPLIANCE_COLUMNS)), {
      type: 'text/csv; charset=utf-8',
      disposition: 'attachment; filename="patchtide-compliance.csv"',
    });
  }
}
