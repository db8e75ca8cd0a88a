import { Controller, Get, Param, Query } from '@nestjs/common';
import { ApiTags } from '@nestjs/swagger';
import { textSchema } from '#libs/fields';
import {
  Stories,
  type Story,
  storySchema,
  type Timeline,
  type TimelineQuery,
  timelineQuerySchema,
  Timelines,
  timelineSchema,
} from '#libs/review';
import { Endpoint, Name, PREFIX } from '../endpoint.js';

@ApiTags('audit')
@Controller(`${PREFIX}/groups/:name`)
export class ReviewRoutes {
  constructor(
    private readonly timelines: Timelines,
    private readonly stories: Stories,
  ) {}

  @Get('timeline')
  @Endpoint('read', 'The cumulative severity over time, with cycles and windows', timelineSchema)
  getTimeline(
    @Name() name: string,
    @Query({ schema: timelineQuerySchema }) query: TimelineQuery,
  ): Promise<Timeline> {
    return this.timelines.of(name, query);
  }

  @Get('advisories/:id/story')
  @Endpoint('read', 'How long an advisory waited in the group, and why', storySchema)
  getStory(@Name() name: string, @Param('id', { schema: textSchema(1000) }) id: string): Promise<Story> {
    return this.stories.of(name, id);
  }
}
