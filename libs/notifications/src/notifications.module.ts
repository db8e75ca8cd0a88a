import { Module } from '@nestjs/common';
import { AuditModule } from '#libs/audit';
import { OutboxModule } from '#libs/queue';
import { Courier } from './courier.js';
import { NotificationAdmin } from './notification-admin.js';
import { Notifier } from './notifier.js';

const SERVICES = [Notifier, NotificationAdmin, Courier];

@Module({ imports: [AuditModule, OutboxModule], providers: SERVICES, exports: SERVICES })
export class NotificationsModule {}
