import type { ReactNode } from 'react';
import { Link, useParams } from 'react-router';
import { api } from '../api/client';
import { useRead } from '../api/hooks';
import type { Answer, Costs, GroupStatus, PolicyKind } from '../api/types';
import { Progress } from '../groups/progress';
import { DifferenceTable } from '../settings/difference-table';
import { isObject } from '../settings/differences';
import { describeEstimates } from '../tuning/estimates';
import { Badge } from '../ui/badge';
import { figure } from '../ui/format';
import { Card, Facts, Page } from '../ui/page';
import { Loaded, Notice } from '../ui/states';
import { CycleLink, GroupLink, Prose, When } from '../ui/text';
import { policyTitle, whenToPatch } from '../ui/words';
import { StoryLinks } from './story-links';

type Entry = Answer<'getAuditEntry'>;

/** The API types an entry's data as any object. This is what a decision's holds. */
interface Decision extends Pick<
  GroupStatus,
  | 'clockStartedAt'
  | 'elapsedDays'
  | 'cumulativeSeverity'
  | 'pendingCount'
  | 'thresholds'
  | 'estimates'
  | 'settingsVersion'
> {
  plannedAt: string | null;
  deadline: string | null;
  heldBy: string | null;
  costs: Costs;
  policy: { kind: PolicyKind };
}

export function EntryPage(): ReactNode {
  const { seq = '' } = useParams();
  const query = useRead(
    ['entry', seq],
    () => api.GET('/api/v1/audit/{seq}', { params: { path: { seq: Number(seq) } } }),
    { everyMs: false },
  );
  return (
    <Page
      title={`Entry ${seq}`}
      parent={{ to: '/audit', title: 'Audit log' }}
      badge={query.data && <Badge tone="plain">{query.data.kind}</Badge>}
    >
      <Loaded query={query}>{(entry) => <Detail entry={entry} />}</Loaded>
    </Page>
  );
}

function Detail({ entry }: { entry: Entry }): ReactNode {
  const { group, data, recomputed } = entry;
  const advisories = [data.advisory, data.advisories].flat().filter((id) => typeof id === 'string');
  return (
    <>
      <Card title="What happened">
        <p className="answer">
          <Prose text={entry.message} />
        </p>
        <Facts
          rows={{
            When: <When at={entry.at} />,
            By: entry.actor,
            Group: group && <GroupLink name={group} />,
            Cycle: typeof data.cycleId === 'number' && <CycleLink id={data.cycleId} />,
          }}
        />
      </Card>
      {recomputed && (
        <Card title="The decision's numbers">
          <Notice tone={recomputed.agrees ? 'good' : 'bad'}>
            <strong>
              {recomputed.agrees
                ? 'Made again, it comes out the same.'
                : 'Made again, it does not come out the same.'}
            </strong>{' '}
            {recomputed.explanation}
          </Notice>
          {isDecision(data) && <Numbers decision={data} group={group ?? ''} />}
        </Card>
      )}
      {(isObject(data.before) || isObject(data.after)) && (
        <Card title="Before and after">
          <DifferenceTable before={data.before} after={data.after} />
        </Card>
      )}
      {group && advisories.length > 0 && (
        <Card title={`Advisories (${figure(advisories.length)})`}>
          <StoryLinks group={group} ids={advisories} />
        </Card>
      )}
      <Card title="The record">
        <Facts
          rows={{ Hash: <code>{entry.hash}</code>, 'Previous hash': <code>{entry.previousHash}</code> }}
        />
        <details>
          <summary>All of its data</summary>
          <pre tabIndex={0}>{JSON.stringify(data, null, 2)}</pre>
        </details>
      </Card>
    </>
  );
}

/** An entry that was tampered with may lack anything, and its page must still say so. */
function isDecision(data: Entry['data']): data is Entry['data'] & Decision {
  return [data.thresholds, data.estimates, data.costs, data.policy].every(isObject);
}

function Numbers({ decision, group }: { decision: Decision; group: string }): ReactNode {
  const { plannedAt, deadline, costs } = decision;
  return (
    <>
      <div className="meters">
        <Progress status={{ ...decision, nextPlannedAt: plannedAt }} />
      </div>
      <Facts
        rows={{
          Rule: `${policyTitle(decision.policy.kind)}: patch ${whenToPatch(decision.thresholds, decision.policy.kind)}.`,
          Pending: `${figure(decision.pendingCount)}, with a cumulative severity of ${figure(decision.cumulativeSeverity)}`,
          'Planned date': plannedAt && <When at={plannedAt} />,
          Deadline: deadline && <When at={deadline} />,
          'Held by': decision.heldBy,
          Costs: `Setup ${figure(costs.setup)}, disruption ${figure(costs.disruption)}`,
          Estimates: describeEstimates(decision.estimates),
          Settings: <Link to={`/groups/${group}/versions`}>Version {decision.settingsVersion}</Link>,
        }}
      />
    </>
  );
}
