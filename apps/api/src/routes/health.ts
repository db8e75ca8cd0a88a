import { Controller, Get } from '@nestjs/common';
import { ApiTags } from '@nestjs/swagger';
import { z } from 'zod';
import { withDeadline } from '#libs/clock';
import { Refusal } from '#libs/errors';
import { Queues } from '#libs/queue';
import { Store } from '#libs/store';
import { Endpoint } from '../endpoint.js';

const ANSWER_WITHIN_MS = 3000;

const healthSchema = z.object({ status: z.literal('ok') });
type Health = z.infer<typeof healthSchema>;

@ApiTags('health')
@Controller()
export class HealthRoutes {
  constructor(
    private readonly store: Store,
    private readonly queues: Queues,
  ) {}

  @Get('healthz')
  @Endpoint('public', 'Whether the process answers', healthSchema)
  checkHealth(): Health {
    return { status: 'ok' };
  }

  @Get('readyz')
  @Endpoint('public', 'Whether the database and the queue answer', healthSchema)
  async checkReadiness(): Promise<Health> {
    const unreachable = (part: string) => (): never => {
      throw new Refusal('unavailable', `The ${part} cannot be reached.`);
    };
    await withDeadline(this.store.installationId(), ANSWER_WITHIN_MS).catch(unreachable('database'));
    await withDeadline(this.queues.ping(), ANSWER_WITHIN_MS).catch(unreachable('queue'));
    return { status: 'ok' };
  }
}
