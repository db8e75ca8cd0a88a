export { type ChannelSettings, channelSchema, NOTIFICATION_EVENTS } from './channel-settings.js';
export { Config, type LogLevel, SECRET_VARIABLES } from './config.js';
export {
  type AnsibleSettings,
  type CommandSettings,
  executorSchema,
  type ExecutorSettings,
  type LocalSettings,
  type WebhookSettings,
} from './executor-settings.js';
export { type HostFile, MANUAL_EXECUTOR } from './host-file.js';
export { packagePath, packageVersion } from './package-files.js';
export { HEAP_GROWTH_FLAG } from './heap.js';
