import { Module } from '@nestjs/common';
import { AuditModule } from '#libs/audit';
import { OutboxModule } from '#libs/queue';
import { CompliancePages } from './compliance/pages.js';
import { Compliance } from './compliance/report.js';
import { GroupCalendar } from './group-calendar.js';
import { Exclusions } from './exclusions.js';
import { GroupAdmin } from './group-admin.js';
import { GroupOperations } from './group-operations.js';
import { GroupPreview } from './group-preview.js';
import { GroupReports } from './group-reports.js';

const services = [
  Compliance,
  CompliancePages,
  Exclusions,
  GroupCalendar,
  GroupAdmin,
  GroupOperations,
  GroupPreview,
  GroupReports,
];

@Module({ imports: [AuditModule, OutboxModule], providers: services, exports: services })
export class GroupsModule {}
