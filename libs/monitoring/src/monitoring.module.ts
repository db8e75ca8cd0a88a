import { Module } from '@nestjs/common';
import { AuditModule } from '#libs/audit';
import { Metrics } from './metrics.js';
import { Readiness } from './readiness.js';

@Module({ imports: [AuditModule], providers: [Metrics, Readiness], exports: [Metrics, Readiness] })
export class MonitoringModule {}
