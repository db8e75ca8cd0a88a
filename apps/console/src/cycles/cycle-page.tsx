import { type ReactNode, useEffect, useRef } from 'react';
import { Link, useParams } from 'react-router';
import { api } from '../api/client';
import { LIVE_MS, useRead } from '../api/hooks';
import type { CycleDetail } from '../api/types';
import { patchColumns } from '../groups/patch-columns';
import { Can } from '../shell/session';
import { State } from '../ui/badge';
import { capitalised, figure } from '../ui/format';
import { Card, Facts, Page } from '../ui/page';
import { Loaded, Notice } from '../ui/states';
import { LongTable } from '../ui/table';
import { CycleLink, GroupLink, Prose, When } from '../ui/text';
import { triggerName } from '../ui/words';
import { CycleActions, OPEN_STATES } from './cycle-actions';
import { Hosts, Rollout } from './rollout';

const RUNNING_MS = 1000;

export function CyclePage(): ReactNode {
  const { id = '' } = useParams();
  const query = useRead(
    ['cycle', id],
    () => api.GET('/api/v1/cycles/{id}', { params: { path: { id: Number(id) } } }),
    {
      everyMs: (cycle) => (cycle?.state === 'running' || cycle?.state === 'queued' ? RUNNING_MS : LIVE_MS),
    },
  );
  const { data } = query;
  return (
    <Page
      title={`Cycle ${id}`}
      parent={{ to: '/cycles', title: 'Cycles' }}
      badge={data && <State is={data.state} />}
      actions={<Can do="operate">{data && <CycleActions key={id} cycle={data} />}</Can>}
    >
      <Loaded query={query}>
        {(cycle) => (
          <>
            <Why cycle={cycle} />
            {cycle.hosts.length > 0 && <Rollout cycle={cycle} />}
            {(cycle.output || cycle.state === 'running') && <Output cycle={cycle} />}
            {cycle.hosts.length > 0 && <Hosts hosts={cycle.hosts} />}
            <Card title={`Advisories (${figure(cycle.advisoryCount)})`}>
              <LongTable
                rows={cycle.advisories}
                keyOf={(patch) => patch.id}
                columns={patchColumns(cycle.group)}
                empty="Nothing was pending."
              />
            </Card>
          </>
        )}
      </Loaded>
    </Page>
  );
}

function Why({ cycle }: { cycle: CycleDetail }): ReactNode {
  const { startedAt, finishedAt, notBefore, retryOf, verification, outcome } = cycle;
  const isOpen = OPEN_STATES.includes(cycle.state);
  return (
    <Card title="Why it opened" actions={<Link to={`/audit?cycle=${cycle.id}`}>Its audit entries</Link>}>
      <p className="answer">
        <Prose text={cycle.explanation} />
      </p>
      {cycle.dryRun && <Notice tone="plain">This is a dry run: it changes and clears nothing.</Notice>}
      {cycle.cancelRequested && isOpen && <Notice tone="warn">It has been asked to stop.</Notice>}
      <div className="halves">
        <Facts
          rows={{
            Group: <GroupLink name={cycle.group} />,
            Trigger: capitalised(triggerName(cycle.trigger)),
            Executor: <code>{cycle.executor}</code>,
            'Asked for by': cycle.requestedBy,
            'Approved by': cycle.approvedBy,
            'Retry of': retryOf && <CycleLink id={retryOf} />,
          }}
        />
        <Facts
          rows={{
            Opened: <When at={cycle.createdAt} />,
            'Not before': isOpen && notBefore && <When at={notBefore} />,
            Started: startedAt && <When at={startedAt} />,
            Finished: finishedAt && <When at={finishedAt} />,
            Outcome: outcome && <Prose text={outcome} />,
            Inventories: verification && <State is={verification} />,
          }}
        />
      </div>
    </Card>
  );
}

/** Follows the end, unless the reader has scrolled away from it. */
function Output({ cycle: { output, state } }: { cycle: CycleDetail }): ReactNode {
  const pane = useRef<HTMLPreElement>(null);
  const isFollowing = useRef(true);
  useEffect(() => {
    if (isFollowing.current) pane.current?.scrollTo({ top: pane.current.scrollHeight });
  }, [output]);
  return (
    <Card title={state === 'running' ? 'Live output' : 'Output'}>
      <pre
        ref={pane}
        tabIndex={0}
        onScroll={({ currentTarget: { scrollHeight, scrollTop, clientHeight } }) => {
          isFollowing.current = scrollHeight - scrollTop - clientHeight < 24;
        }}
      >
        {output || 'Nothing yet.'}
      </pre>
    </Card>
  );
}
