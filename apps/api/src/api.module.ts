import { Module, StandardSchemaValidationPipe } from '@nestjs/common';
import { APP_FILTER, APP_GUARD, APP_PIPE } from '@nestjs/core';
import { AdvisoriesModule } from '#libs/advisories';
import { AuditModule } from '#libs/audit';
import { CyclesModule } from '#libs/cycles';
import { invalidInput } from '#libs/errors';
import { GroupsModule } from '#libs/groups';
import { HostsModule } from '#libs/hosts';
import { MonitoringModule } from '#libs/monitoring';
import { NotificationsModule } from '#libs/notifications';
import { ReviewModule } from '#libs/review';
import { SourcesModule } from '#libs/sources';
import { StudiesModule } from '#libs/studies';
import { TokensModule } from '#libs/tokens';
import { TuningModule } from '#libs/tuning';
import { AccessGuard } from './access.js';
import { ProblemFilter } from './problems.js';
import { Requests } from './requests.js';
import { AdvisoryRoutes } from './routes/advisories.js';
import { AuditRoutes } from './routes/audit.js';
import { CalendarRoutes } from './routes/calendar.js';
import { ComplianceRoutes } from './routes/compliance.js';
import { CycleRoutes } from './routes/cycles.js';
import { ExclusionRoutes } from './routes/exclusions.js';
import { FeedRoutes } from './routes/feeds.js';
import { GroupRoutes } from './routes/groups.js';
import { HealthRoutes } from './routes/health.js';
import { HostRoutes } from './routes/hosts.js';
import { NotificationRoutes } from './routes/notifications.js';
import { OverviewRoutes } from './routes/overview.js';
import { PresetRoutes } from './routes/presets.js';
import { ReviewRoutes } from './routes/review.js';
import { SessionRoutes } from './routes/session.js';
import { StudyRoutes } from './routes/studies.js';
import { TokenRoutes } from './routes/tokens.js';
import { TuningRoutes } from './routes/tuning.js';
import { SessionCookie } from './session-cookie.js';

@Module({
  imports: [
    AdvisoriesModule,
    AuditModule,
    CyclesModule,
    GroupsModule,
    HostsModule,
    MonitoringModule,
    NotificationsModule,
    ReviewModule,
    SourcesModule,
    StudiesModule,
    TokensModule,
    TuningModule,
  ],
  controllers: [
    FeedRoutes,
    PresetRoutes,
    AdvisoryRoutes,
    GroupRoutes,
    OverviewRoutes,
    TuningRoutes,
    ExclusionRoutes,
    HostRoutes,
    CalendarRoutes,
    CycleRoutes,
    ComplianceRoutes,
    StudyRoutes,
    NotificationRoutes,
    AuditRoutes,
    ReviewRoutes,
    TokenRoutes,
    SessionRoutes,
    HealthRoutes,
  ],
  providers: [
    Requests,
    SessionCookie,
    { provide: APP_GUARD, useClass: AccessGuard },
    { provide: APP_FILTER, useClass: ProblemFilter },
    {
      provide: APP_PIPE,
      useValue: new StandardSchemaValidationPipe({ exceptionFactory: (issues) => invalidInput(issues) }),
    },
  ],
})
export class ApiModule {}
