import { Body, Controller, Get, Post, Query } from '@nestjs/common';
import { ApiTags } from '@nestjs/swagger';
import { z } from 'zod';
import { Config } from '#libs/config';
import { type Page, pageQuerySchema, pageSchema } from '#libs/fields';
import {
  GroupPreview,
  GroupReports,
  type GroupStatus,
  type PreviewRequest,
  previewRequestSchema,
  statusSchema,
} from '#libs/groups';
import { Endpoint, PREFIX } from '../endpoint.js';

// Each status is worked out afresh.
const statusQuerySchema = pageQuerySchema.extend({
  limit: z.coerce.number().int().min(1).max(1000).default(20),
  q: z
    .string()
    .regex(/^[\w.-]{1,64}$/, 'must be part of a name')
    .optional()
    .describe('Part of the name, in any case.'),
  alerting: z
    .literal('true')
    .optional()
    .describe('Only groups with a deadline at risk, or whose last cycle did not succeed.'),
});

const declaredSchema = z.object({ name: z.string(), kind: z.string() });
type Declared = z.infer<typeof declaredSchema>;

@ApiTags('groups')
@Controller(PREFIX)
export class OverviewRoutes {
  constructor(
    private readonly reports: GroupReports,
    private readonly preview: GroupPreview,
    private readonly config: Config,
  ) {}

  @Get('statuses')
  @Endpoint('read', 'Where every group stands', pageSchema(statusSchema))
  listStatuses(
    @Query({ schema: statusQuerySchema }) query: z.infer<typeof statusQuerySchema>,
  ): Promise<Page<GroupStatus>> {
    return this.reports.statuses(query);
  }

  @Post('groups/preview')
  @Endpoint('read', 'Where a new group would stand, without making it', statusSchema)
  previewGroup(@Body({ schema: previewRequestSchema }) group: PreviewRequest): Promise<GroupStatus> {
    return this.preview.status(group);
  }

  @Get('executors')
  @Endpoint('read', 'The executors that patchtide.yaml declares', pageSchema(declaredSchema))
  listExecutors(): Page<Declared> {
    return namesAndKinds(this.config.hostFile().executors);
  }

  @Get('channels')
  @Endpoint('read', 'The notification channels that patchtide.yaml declares', pageSchema(declaredSchema))
  listChannels(): Page<Declared> {
    return namesAndKinds(this.config.hostFile().channels);
  }
}

/** Nothing more, since the rest can hold secrets. */
function namesAndKinds(declared: Map<string, { kind: string }>): Page<Declared> {
  return { items: [...declared].map(([name, { kind }]) => ({ name, kind })), nextCursor: null };
}
