import { Module } from '@nestjs/common';
import { AuditModule } from '#libs/audit';
import { Stories } from './stories.js';
import { Timelines } from './timeline.js';

const services = [Stories, Timelines];

@Module({ imports: [AuditModule], providers: services, exports: services })
export class ReviewModule {}
