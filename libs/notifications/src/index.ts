export { Courier } from './courier.js';
export {
  type NotificationQuery,
  notificationQuerySchema,
  notificationSchema,
  type NotificationView,
} from './notification-schemas.js';
export { NotificationAdmin } from './notification-admin.js';
export { NotificationsModule } from './notifications.module.js';
export { type Notice, Notifier } from './notifier.js';
