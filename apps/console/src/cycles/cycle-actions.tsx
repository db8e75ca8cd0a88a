import type { ReactNode } from 'react';
import { useNavigate } from 'react-router';
import { advisories } from '#libs/phrases';
import { api, named } from '../api/client';
import { useRead } from '../api/hooks';
import type { Cycle, CycleDetail } from '../api/types';
import { Action } from '../ui/dialog';
import { Check, Input, Reason, Select, splitList } from '../ui/fields';
import { moment } from '../ui/format';

export const OPEN_STATES: Cycle['state'][] = ['proposed', 'queued', 'running', 'waiting'];
const RETRYABLE_STATES: Cycle['state'][] = ['failed', 'partial', 'interrupted', 'cancelled', 'rejected'];

function numbered(id: number): { params: { path: { id: number } } } {
  return { params: { path: { id } } };
}

export function CycleActions({ cycle }: { cycle: CycleDetail }): ReactNode {
  const { id, state, group } = cycle;
  const mayRetry = RETRYABLE_STATES.includes(state);
  const recent = useRead(
    ['cycles', group, 'recent'],
    () =>
      api.GET('/api/v1/groups/{name}/cycles', { params: { ...named(group).params, query: { limit: 20 } } }),
    { enabled: mayRetry },
  );
  const isUnsettled = mayRetry && recent.data?.items.find(({ dryRun }) => !dryRun)?.id === id;
  return (
    <>
      {state === 'proposed' && <Approve cycle={cycle} />}
      {(state === 'waiting' || (state === 'interrupted' && isUnsettled)) && <Report cycle={cycle} />}
      {isUnsettled && <Retry cycle={cycle} />}
      {OPEN_STATES.includes(state) && !cycle.cancelRequested && <Stop cycle={cycle} />}
    </>
  );
}

function Approve({ cycle }: { cycle: Cycle }): ReactNode {
  const { id, group, executor, notBefore } = cycle;
  return (
    <Action
      label="Approve"
      title={`Approve cycle ${id}?`}
      look="primary"
      send={({ reason }) => api.POST('/api/v1/cycles/{id}/approve', { ...numbered(id), body: { reason } })}
      done={`Cycle ${id} is approved.`}
    >
      <p>
        The executor <code>{executor}</code> then applies {advisories(cycle.advisoryCount)} to {group}
        {notBefore && `, not before ${moment(notBefore)}`}.
      </p>
      <Reason />
    </Action>
  );
}

function Stop({ cycle: { id, state } }: { cycle: Cycle }): ReactNode {
  const [label, path] =
    state === 'proposed'
      ? (['Reject', '/api/v1/cycles/{id}/reject'] as const)
      : (['Stop', '/api/v1/cycles/{id}/cancel'] as const);
  return (
    <Action
      // A dialog that was opened to reject a cycle must not stop it once someone has approved it.
      key={label}
      label={label}
      title={`${label} cycle ${id}?`}
      look="danger"
      send={({ reason, hours }) =>
        api.POST(path, { ...numbered(id), body: { reason, holdMinutes: Number(hours) * 60 } })
      }
      done={`Cycle ${id} will not go on.`}
    >
      <p>
        {state === 'running' && 'Its command is ended where it stands. '}What it has not patched stays
        pending.
      </p>
      <Reason />
      <Input
        label="Hours without an automatic cycle"
        hint="Its trigger probably still holds, and would fire again."
        name="hours"
        type="number"
        min={0}
        defaultValue={24}
        required
      />
    </Action>
  );
}

function Report({ cycle }: { cycle: CycleDetail }): ReactNode {
  return (
    <Action
      label="Report outcome"
      title={`How did cycle ${cycle.id} go?`}
      look="primary"
      confirm="Report"
      send={({ outcome, note, failedHosts }) =>
        api.POST('/api/v1/cycles/{id}/outcome', {
          ...numbered(cycle.id),
          body: {
            outcome: outcome === 'succeeded' ? 'succeeded' : 'failed',
            note,
            failedHosts: failedHosts && outcome === 'succeeded' ? splitList(failedHosts) : undefined,
          },
        })
      }
      done="The outcome is recorded."
    >
      <Select
        label="Outcome"
        name="outcome"
        options={{ succeeded: 'Succeeded: the patches are applied', failed: 'Failed: they stay pending' }}
      />
      {cycle.hosts.length > 0 && (
        <Input label="Hosts that failed" name="failedHosts" hint="Exceptions to a success, with commas." />
      )}
      <Input label="Note" name="note" hint="Optional, such as a change ticket." />
    </Action>
  );
}

function Retry({ cycle: { id, group } }: { cycle: Cycle }): ReactNode {
  const navigate = useNavigate();
  return (
    <Action
      label="Retry"
      title={`Retry cycle ${id}?`}
      send={({ reason, overrideFreeze }) =>
        api.POST('/api/v1/cycles/{id}/retry', {
          ...numbered(id),
          body: { reason, overrideFreeze: Boolean(overrideFreeze) },
        })
      }
      done="A new cycle is open."
      onDone={(next) => navigate(`/cycles/${next.id}`)}
    >
      <p>A new cycle opens now over all that is pending for {group}, even outside its windows.</p>
      <Reason />
      <Check label="Override a freeze" name="overrideFreeze" />
    </Action>
  );
}
