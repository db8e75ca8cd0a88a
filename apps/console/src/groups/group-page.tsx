import { type ReactNode, Suspense } from 'react';
import { NavLink, Outlet, useParams } from 'react-router';
import { api, named } from '../api/client';
import { useRead } from '../api/hooks';
import { useStatus } from '../api/reads';
import type { Group, GroupStatus } from '../api/types';
import { useDraft } from '../settings/draft';
import { SaveBar } from '../settings/saving';
import { Can } from '../shell/session';
import { State } from '../ui/badge';
import { Page } from '../ui/page';
import { Loaded, Loading } from '../ui/states';
import { GroupActions } from './group-actions';
import type { GroupContext } from './group-context';

const TABS = {
  '': 'Status',
  hosts: 'Hosts',
  cycles: 'Cycles',
  tuning: 'Tuning',
  settings: 'Settings',
  versions: 'Versions',
};

export function GroupPage(): ReactNode {
  const { name = '' } = useParams();
  const group = useRead(['group', name], () => api.GET('/api/v1/groups/{name}', named(name)));
  const status = useStatus(name);
  return (
    <Page
      key={name}
      title={name}
      parent={{ to: '/', title: 'Overview' }}
      badge={status.data && <State is={status.data.state} />}
      actions={
        <Can do="operate">
          {group.data && status.data && <GroupActions group={group.data} status={status.data} />}
        </Can>
      }
    >
      <Loaded query={status}>
        {(standing) =>
          group.data ? (
            <Tabs group={group.data} status={standing} />
          ) : (
            <Loaded query={group}>{() => null}</Loaded>
          )
        }
      </Loaded>
    </Page>
  );
}

/** The draft lives here, so that it survives a look at another tab. */
function Tabs({ group, status }: { group: Group; status: GroupStatus }): ReactNode {
  const draft = useDraft(group);
  return (
    <>
      <nav className="tabs" aria-label="Group">
        {Object.entries(TABS).map(([path, title]) => (
          <NavLink key={path} to={path} end>
            {title}
          </NavLink>
        ))}
      </nav>
      <Suspense fallback={<Loading />}>
        <Outlet context={{ group, status, draft } satisfies GroupContext} />
      </Suspense>
      <SaveBar group={group} draft={draft} />
    </>
  );
}
