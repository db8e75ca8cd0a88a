import { Body, Controller, Get, Param, Post } from '@nestjs/common';
import { ApiTags } from '@nestjs/swagger';
import { z } from 'zod';
import { idInputSchema } from '#libs/fields';
import { type GroupChange, groupChangeSchema, groupSchema, type GroupView } from '#libs/groups';
import {
  type RestoreRequest,
  restoreRequestSchema,
  Tuning,
  tuningSchema,
  type TuningView,
} from '#libs/tuning';
import { Actor } from '../access.js';
import { Endpoint, Name, PREFIX } from '../endpoint.js';

const changeSchema = z.looseObject({ version: z.int() }).describe('A body for PATCH, what-if or tuning.');
const Version = (): ParameterDecorator => Param('version', { schema: idInputSchema });

@ApiTags('groups')
@Controller(`${PREFIX}/groups/:name`)
export class TuningRoutes {
  constructor(private readonly tuning: Tuning) {}

  @Post('tuning')
  @Endpoint('read', 'A what-if, with the policies compared and their cost curves', tuningSchema)
  getTuning(
    @Name() name: string,
    @Body({ schema: groupChangeSchema }) change: GroupChange,
  ): Promise<TuningView> {
    return this.tuning.tryOut(name, change);
  }

  @Get('versions/:version/change')
  @Endpoint('read', 'The change that would restore a version, for a what-if', changeSchema)
  getRestoringChange(@Name() name: string, @Version() version: number): Promise<GroupChange> {
    return this.tuning.changeBackTo(name, version);
  }

  @Post('versions/:version/restore')
  @Endpoint('administer', "Save an earlier version's settings as a new version", groupSchema)
  restoreVersion(
    @Name() name: string,
    @Version() version: number,
    @Body({ schema: restoreRequestSchema }) request: RestoreRequest,
    @Actor() actor: string,
  ): Promise<GroupView> {
    return this.tuning.restore(name, version, request, actor);
  }
}
