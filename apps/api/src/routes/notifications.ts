import { Controller, Get, Post, Query } from '@nestjs/common';
import { ApiTags } from '@nestjs/swagger';
import { type Page, pageSchema } from '#libs/fields';
import {
  NotificationAdmin,
  type NotificationQuery,
  notificationQuerySchema,
  notificationSchema,
  type NotificationView,
} from '#libs/notifications';
import { Actor } from '../access.js';
import { Endpoint, Name, PREFIX } from '../endpoint.js';

@ApiTags('notifications')
@Controller(PREFIX)
export class NotificationRoutes {
  constructor(private readonly admin: NotificationAdmin) {}

  @Get('notifications')
  @Endpoint(
    'read',
    'List notifications and how their delivery went, the newest first',
    pageSchema(notificationSchema),
  )
  listNotifications(
    @Query({ schema: notificationQuerySchema }) query: NotificationQuery,
  ): Promise<Page<NotificationView>> {
    return this.admin.list(query);
  }

  @Post('channels/:name/test')
  @Endpoint('operate', 'Send a test message to a channel', notificationSchema, 202)
  testChannel(@Name() name: string, @Actor() actor: string): Promise<NotificationView> {
    return this.admin.test(name, actor);
  }
}
