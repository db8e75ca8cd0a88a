export { Retention, RetentionModule } from './retention.js';
