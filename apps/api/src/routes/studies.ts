import { Body, Controller, Get, Post, Query, StreamableFile } from '@nestjs/common';
import { ApiProduces, ApiTags } from '@nestjs/swagger';
import { z } from 'zod';
import {
  type Advice,
  adviceSchema,
  type Efforts,
  effortsSchema,
  type Habit,
  habitSchema,
  type ImpliedCosts,
  impliedCosts,
  impliedCostsSchema,
  itemiseCosts,
  type ItemisedCosts,
  itemisedCostsSchema,
} from '#libs/advice';
import { type Backtest, backtestSchema } from '#libs/backtest';
import {
  type AdviceQuery,
  adviceQuerySchema,
  type BacktestQuery,
  backtestQuerySchema,
  Studies,
  type Trial,
  trialSchema,
} from '#libs/studies';
import { Endpoint, Name, PREFIX } from '../endpoint.js';

@ApiTags('backtests')
@Controller(PREFIX)
export class StudyRoutes {
  constructor(private readonly studies: Studies) {}

  @Get('groups/:name/backtest')
  @Endpoint('read', "What each policy would have cost on the group's stored history", backtestSchema)
  getBacktest(
    @Name() name: string,
    @Query({ schema: backtestQuerySchema }) query: BacktestQuery,
  ): Promise<Backtest> {
    return this.studies.backtest(name, query);
  }

  @Post('groups/:name/backtest')
  @Endpoint('read', 'The backtest under settings that are not saved', backtestSchema)
  tryBacktest(@Name() name: string, @Body({ schema: trialSchema }) trial: Trial): Promise<Backtest> {
    return this.studies.backtest(name, trial);
  }

  @Get('groups/:name/backtest.html')
  @Endpoint('read', 'The backtest as a self-contained report with plots', z.string())
  @ApiProduces('text/html')
  async getBacktestReport(
    @Name() name: string,
    @Query({ schema: backtestQuerySchema }) query: BacktestQuery,
  ): Promise<StreamableFile> {
    return new StreamableFile(Buffer.from(await this.studies.report(name, query)), {
      type: 'text/html; charset=utf-8',
      disposition: `attachment; filename="backtest-${name}.html"`,
    });
  }

  @Get('groups/:name/advice')
  @Endpoint(
    'read',
    'Which policy suits the group, how sure that is, and how well the model fits',
    adviceSchema,
  )
  getAdvice(@Name() name: string, @Query({ schema: adviceQuerySchema }) query: AdviceQuery): Promise<Advice> {
    return this.studies.advise(name, query);
  }

  @Post('costs/implied')
  @Endpoint('read', 'The costs under which a present habit is the best plan', impliedCostsSchema)
  implyCosts(@Body({ schema: habitSchema }) habit: Habit): ImpliedCosts {
    return impliedCosts(habit);
  }

  @Post('costs/itemised')
  @Endpoint('read', 'The two costs, from hours, rates and downtime', itemisedCostsSchema)
  itemiseCosts(@Body({ schema: effortsSchema }) efforts: Efforts): ItemisedCosts {
    return itemiseCosts(efforts);
  }
}
