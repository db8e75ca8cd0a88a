import { Controller, Get, Res } from '@nestjs/common';
import { ApiProduces, ApiTags } from '@nestjs/swagger';
import type { FastifyReply } from 'fastify';
import { z } from 'zod';
import { Metrics, METRICS_TYPE, Readiness } from '#libs/monitoring';
import { Endpoint } from '../endpoint.js';

const healthSchema = z.object({ status: z.literal('ok') });
type Health = z.infer<typeof healthSchema>;

@ApiTags('health')
@Controller()
export class HealthRoutes {
  constructor(
    private readonly readiness: Readiness,
    private readonly metrics: Metrics,
  ) {}

  @Get('healthz')
  @Endpoint('public', 'Whether the process answers', healthSchema)
  checkHealth(): Health {
    return { status: 'ok' };
  }

  @Get('readyz')
  @Endpoint('public', 'Whether the process can do its work now', healthSchema)
  async checkReadiness(): Promise<Health> {
    await this.readiness.require();
    return { status: 'ok' };
  }

  @Get('metrics')
  @ApiProduces('text/plain')
  @Endpoint('monitor', 'Metrics for Prometheus', z.string())
  async getMetrics(@Res({ passthrough: true }) reply: FastifyReply): Promise<string> {
    const text = await this.metrics.render();
    reply.type(METRICS_TYPE);
    return text;
  }
}
