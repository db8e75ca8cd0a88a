import { useQueryClient } from '@tanstack/react-query';
import { type ReactNode, useEffect } from 'react';
import { useBlocker } from 'react-router';
import { api, type Call, dataOf, named } from '../api/client';
import { useRead } from '../api/hooks';
import type { Answer, Group, GroupChange, GroupStatus } from '../api/types';
import { useCan } from '../shell/session';
import { ActionForm, DialogButton } from '../ui/dialog';
import { Reason } from '../ui/fields';
import { moment, someOf } from '../ui/format';
import { Facts } from '../ui/page';
import { Loaded, Notice } from '../ui/states';
import { Prose } from '../ui/text';
import { whenToPatch } from '../ui/words';
import { DifferenceTable } from './difference-table';
import type { Draft } from './draft';

export function SaveBar({ group, draft }: { group: Group; draft: Draft }): ReactNode {
  const canSave = useCan('administer');
  const { change, changed } = draft;
  useLeaveWarning(canSave && changed.length > 0, `/groups/${group.name}`);
  if (changed.length === 0) return null;
  return (
    <section className="save-bar spread" aria-label="Unsaved changes">
      <p>
        <strong>{canSave ? 'Not saved yet' : 'Only an admin can save this'}</strong>
        <small>{change ? someOf(changed, 3) : 'A number is missing.'}</small>
      </p>
      <div className="row">
        <button type="button" onClick={draft.discard}>
          Discard
        </button>
        {canSave && change && (
          <DialogButton label="Review and save" title={`Save the settings of ${group.name}?`} look="primary">
            {(close) => (
              <Review
                name={group.name}
                change={change}
                confirm="Save"
                send={(terms) =>
                  api.PATCH('/api/v1/groups/{name}', { ...named(group.name), body: { ...change, ...terms } })
                }
                onDone={draft.discard}
                close={close}
              />
            )}
          </DialogButton>
        )}
      </div>
    </section>
  );
}

function useLeaveWarning(isUnsaved: boolean, home: string): void {
  useBlocker(
    ({ nextLocation: { pathname } }) =>
      isUnsaved && !`${pathname}/`.startsWith(`${home}/`) && !confirm('Leave without saving your changes?'),
  );
  useEffect(() => {
    if (!isUnsaved) return;
    const warn = (event: Event): void => event.preventDefault();
    addEventListener('beforeunload', warn);
    return () => removeEventListener('beforeunload', warn);
  }, [isUnsaved]);
}

interface ReviewProps {
  name: string;
  change: GroupChange;
  confirm: string;
  send: (terms: { version: number; reason: string }) => Call<Group>;
  onDone?: () => void;
  close: () => void;
}

/** The version that was reviewed goes with the save, so the server refuses one that would do something else. */
export function Review({ name, change, confirm, send, onDone, close }: ReviewProps): ReactNode {
  const client = useQueryClient();

  const query = useRead(
    ['review', name, change],
    async () => {
      const before = await dataOf(api.GET('/api/v1/groups/{name}', named(name)));
      const body = { version: before.version, ...change };
      const outcome = await dataOf(api.POST('/api/v1/groups/{name}/what-if', { ...named(name), body }));
      return { data: { before, outcome } };
    },
    { gcTime: 0 },
  );
  return (
    <>
      <Loaded query={query}>
        {({ before, outcome }) => (
          <ActionForm
            confirm={outcome.wouldFireNow ? `${confirm} and start a cycle` : confirm}
            isDanger={outcome.wouldFireNow}
            send={({ reason = '' }) => send({ version: before.version, reason })}
            done="The settings are saved."
            onDone={(saved) => {
              client.setQueryData(['group', name], saved);
              onDone?.();
            }}
            close={close}
          >
            <DifferenceTable before={before} after={outcome.settings} />
            <Consequences outcome={outcome} />
            <Reason required />
          </ActionForm>
        )}
      </Loaded>
      {!query.data && (
        <div className="row end">
          <button type="button" onClick={close}>
            Cancel
          </button>
        </div>
      )}
    </>
  );
}

function Consequences({ outcome }: { outcome: Answer<'whatIf'> }): ReactNode {
  const plan = ({ thresholds, policy, nextPlannedAt }: GroupStatus): string =>
    `Patch ${whenToPatch(thresholds, policy)}.${nextPlannedAt ? ` Planned for ${moment(nextPlannedAt)}.` : ''}`;
  const [before, after] = [plan(outcome.current), plan(outcome.proposed)];
  return (
    <>
      {before !== after && <Facts rows={{ Now: before, Then: after }} />}
      <FireWarning outcome={outcome} />
      {!outcome.wouldFireNow && <p className="muted">Saving starts no cycle now.</p>}
    </>
  );
}

export function FireWarning({ outcome }: { outcome: Answer<'whatIf'> }): ReactNode {
  return (
    outcome.wouldFireNow && (
      <Notice tone="warn">
        <strong>Saving this starts a cycle now.</strong> <Prose text={outcome.explanation} />
      </Notice>
    )
  );
}
