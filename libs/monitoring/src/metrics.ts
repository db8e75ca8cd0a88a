import { Injectable } from '@nestjs/common';
import { Histogram, Registry } from 'prom-client';
import { AuditIntegrity } from '#libs/audit';
import { Clock } from '#libs/clock';
import { packageVersion } from '#libs/config';
import { Queues } from '#libs/queue';
import { Store } from '#libs/store';
import { addAuditMetrics } from './audit-metrics.js';
import { addFeedMetrics } from './feed-metrics.js';
import { addGroupMetrics } from './group-metrics.js';
import { Lifecycle } from './lifecycle.js';
import { Readiness } from './readiness.js';
import { Scrape } from './scrape.js';
import { addCycleMetrics, addQueueMetrics } from './work-metrics.js';

export const METRICS_TYPE = Registry.PROMETHEUS_CONTENT_TYPE;

@Injectable()
export class Metrics {
  private readonly version = packageVersion();
  private readonly requests = new Histogram({
    name: 'patchtide_http_request_duration_seconds',
    help: 'The time to answer a request.',
    labelNames: ['method', 'route', 'status'],
    buckets: [0.01, 0.1, 1, 10],
    registers: [],
  });

  constructor(
    private readonly lifecycle: Lifecycle,
    private readonly readiness: Readiness,
    private readonly store: Store,
    private readonly queues: Queues,
    private readonly integrity: AuditIntegrity,
    private readonly clock: Clock,
  ) {}

  /** `route` is the pattern and never the path, or each request could add series. */
  countRequest(method: string, route: string, status: number, seconds: number): void {
    this.requests.observe({ method, route, status }, seconds);
  }

  /** Only the api role speaks for the installation, so that ten workers do not repeat every group's series. */
  async render(): Promise<string> {
    const scrape = new Scrape();
    await Promise.all([
      this.addProcessMetrics(scrape),
      this.lifecycle.roles.includes('api') && this.addInstallationMetrics(scrape),
    ]);
    return scrape.registry.metrics();
  }

  /** Not prom-client's default set, whose event loop timer wakes an idle process a hundred times a second. */
  private async addProcessMetrics(scrape: Scrape): Promise<void> {
    const { version } = this;
    const { user, system } = process.cpuUsage();
    scrape.counter('process_cpu_seconds_total', 'CPU time of this process.', (user + system) / 1e6);
    scrape.gauge(
      'process_resident_memory_bytes',
      'Resident memory of this process.',
      process.memoryUsage.rss(),
    );
    scrape.gauge('process_start_time_seconds', 'When this process started.', performance.timeOrigin / 1000);
    scrape.gauge(
      'patchtide_role_info',
      'One series for each role of this process.',
      this.lifecycle.roles.map((role) => [{ role, version }, 1]),
    );
    scrape.gauge('patchtide_ready', 'Whether /readyz says yes.', (await this.readiness.obstacle()) === null);
    scrape.registry.registerMetric(this.requests);
  }

  private async addInstallationMetrics(scrape: Scrape): Promise<void> {
    const { db } = this.store;
    const now = this.clock.now();
    const [integrity] = await Promise.all([
      this.integrity.state(),
      addGroupMetrics(scrape, db, now),
      addFeedMetrics(scrape, db, now),
      addCycleMetrics(scrape, db),
      addQueueMetrics(scrape, db, this.queues),
    ]);
    addAuditMetrics(scrape, integrity, now);
  }
}
