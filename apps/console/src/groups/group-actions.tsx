import type { ReactNode } from 'react';
import { Link, useNavigate } from 'react-router';
import { advisories } from '#libs/phrases';
import { api, named } from '../api/client';
import type { Group, GroupStatus } from '../api/types';
import { Action } from '../ui/dialog';
import { Check, Input, Reason } from '../ui/fields';

interface Props {
  group: Group;
  status: GroupStatus;
}

export function GroupActions({ group, status }: Props): ReactNode {
  const { state, openCycleId } = status;
  return (
    <>
      {status.warnings.some((text) => text.includes('group replan')) && <Replan name={group.name} />}
      {state !== 'paused' && <Pause name={group.name} />}
      {(state === 'paused' || state === 'held') && <Resume name={group.name} />}
      {openCycleId && (
        <Link className="button primary" to={`/cycles/${openCycleId}`}>
          Go to cycle {openCycleId}
        </Link>
      )}
      {!openCycleId && status.pendingCount > 0 && <RunNow group={group} status={status} />}
    </>
  );
}

function Pause({ name }: { name: string }): ReactNode {
  return (
    <Action
      label="Pause"
      title={`Pause ${name}?`}
      send={({ reason, until }) =>
        api.POST('/api/v1/groups/{name}/pause', {
          ...named(name),
          body: { reason, until: until && `${until}:00Z` },
        })
      }
      done={`${name} is paused.`}
    >
      <p>No automatic cycle or further batch starts, even for a deadline. One that is running goes on.</p>
      <Reason />
      <Input
        label="Until (UTC)"
        name="until"
        type="datetime-local"
        hint="Leave it empty to pause until someone resumes."
      />
    </Action>
  );
}

function Resume({ name }: { name: string }): ReactNode {
  return (
    <Action
      label="Resume"
      title={`Resume ${name}?`}
      send={() => api.POST('/api/v1/groups/{name}/resume', named(name))}
      done={`${name} is resumed.`}
    >
      <p>If its planned date or a threshold has been passed, a cycle is due at once.</p>
    </Action>
  );
}

function Replan({ name }: { name: string }): ReactNode {
  return (
    <Action
      label="Replan"
      title={`Plan ${name} afresh?`}
      send={() => api.POST('/api/v1/groups/{name}/replan', named(name))}
      done="A new date is announced."
    >
      <p>
        The planned date follows today&apos;s estimates. If the new one has passed, a cycle is due at once.
      </p>
    </Action>
  );
}

function RunNow({ group: { name, executor, freezes }, status }: Props): ReactNode {
  const navigate = useNavigate();
  const patches = advisories(status.pendingCount);
  return (
    <Action
      label="Run now"
      title={`Patch ${name} now?`}
      look="primary"
      send={({ reason, dryRun, overrideFreeze }) =>
        api.POST('/api/v1/groups/{name}/cycles', {
          ...named(name),
          body: { reason, dryRun: Boolean(dryRun), overrideFreeze: Boolean(overrideFreeze) },
        })
      }
      done="A cycle is open."
      onDone={({ id }) => navigate(`/cycles/${id}`)}
    >
      {executor === 'manual' ? (
        <p>A cycle opens over {patches}, and waits for a person to patch and report.</p>
      ) : (
        <p>
          The executor <code>{executor}</code> applies {patches}, even outside the windows or in a pause.
        </p>
      )}
      <Reason />
      {executor !== 'manual' && <Check label="Dry run: only show what it would do" name="dryRun" />}
      {freezes.length > 0 && <Check label="Override a freeze" name="overrideFreeze" />}
    </Action>
  );
}
