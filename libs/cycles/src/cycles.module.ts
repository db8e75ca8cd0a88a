import { Module } from '@nestjs/common';
import { AuditModule } from '#libs/audit';
import { HostsModule } from '#libs/hosts';
import { NotificationsModule } from '#libs/notifications';
import { OutboxModule } from '#libs/queue';
import { AbandonedCycles } from './abandoned-cycles.js';
import { Approvals } from './approvals.js';
import { Callbacks } from './callbacks.js';
import { ClockRepair } from './clock-repair.js';
import { ControlPass } from './control-pass.js';
import { CycleClaims } from './cycle-claims.js';
import { CycleCloser } from './cycle-closer.js';
import { CycleOpener } from './cycle-opener.js';
import { CycleOperations } from './cycle-operations.js';
import { CycleReports } from './cycle-reports.js';
import { CycleRunner } from './cycle-runner.js';
import { LateVerification } from './late-verification.js';
import { Leases } from './leases.js';
import { Placement } from './placement.js';
import { StepResults } from './step-results.js';
import { Sweep } from './sweep.js';

const services = [
  Approvals,
  Callbacks,
  ControlPass,
  CycleOperations,
  CycleReports,
  CycleRunner,
  Placement,
  Sweep,
];

@Module({
  imports: [AuditModule, HostsModule, NotificationsModule, OutboxModule],
  providers: [
    ...services,
    AbandonedCycles,
    ClockRepair,
    CycleClaims,
    CycleCloser,
    CycleOpener,
    LateVerification,
    Leases,
    StepResults,
  ],
  exports: services,
})
export class CyclesModule {}
