export { Lifecycle } from './lifecycle.js';
export { Metrics, METRICS_TYPE } from './metrics.js';
export { MonitoringModule } from './monitoring.module.js';
export { Readiness } from './readiness.js';
