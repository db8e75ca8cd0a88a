import type { ReactNode } from 'react';
import { Link } from 'react-router';
import { advisories, percent } from '#libs/phrases';
import type { GroupStatus } from '../api/types';
import { Badge } from '../ui/badge';
import { capitalised, day, figure, hour } from '../ui/format';
import { Card, Stat, Stats } from '../ui/page';
import { Notices } from '../ui/states';
import { Prose } from '../ui/text';
import { policyTitle, triggerName } from '../ui/words';
import { useGroup } from './group-context';
import { Pending } from './pending';
import { fromNow, Progress } from './progress';
import { Staircase } from './staircase';

export function GroupStanding(): ReactNode {
  const { status } = useGroup();
  return (
    <>
      <Notices
        tone={status.openCycleId && !status.nextDeadline?.atRisk ? 'warn' : 'bad'}
        texts={status.alerts}
      />
      <Card title="What happens next">
        <p className="answer">
          <Prose text={status.explanation} />
        </p>
        <Outlook status={status} />
        <div className="meters">
          <Progress status={status} />
        </div>
      </Card>
      <Staircase status={status} />
      <Notices tone="warn" texts={status.warnings} />
      <Pending status={status} />
    </>
  );
}

function Outlook({ status }: { status: GroupStatus }): ReactNode {
  const { nextAction, nextDeadline, costPerDay, unplannedShare } = status;
  return (
    <Stats>
      {nextAction && (
        <Stat
          label="Next cycle"
          value={capitalised(fromNow(status, nextAction.at))}
          note={`${day(nextAction.at)}, ${hour(nextAction.at)} UTC: ${triggerName(nextAction.trigger)}`}
        />
      )}
      <Stat
        label="Cost of waiting"
        value={`${figure(status.cumulativeSeverity)} a day`}
        note={`${advisories(status.pendingCount)} pending`}
      />
      {nextDeadline && (
        <Stat
          label="Next deadline"
          value={capitalised(fromNow(status, nextDeadline.dueAt))}
          note={
            <>
              {nextDeadline.advisory} {nextDeadline.atRisk && <Badge tone="bad">at risk</Badge>}
            </>
          }
        />
      )}
      <Stat
        label="Policy"
        value={<Link to="tuning">{policyTitle(status.policy)}</Link>}
        note={
          costPerDay !== null &&
          `Expected ${figure(costPerDay)} a day, ${percent(unplannedShare ?? 0)} unplanned`
        }
      />
    </Stats>
  );
}
