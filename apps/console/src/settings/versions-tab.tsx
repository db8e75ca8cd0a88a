import type { ReactNode } from 'react';
import { api } from '../api/client';
import { usePages, useRead } from '../api/hooks';
import type { Answer, Group } from '../api/types';
import { useGroup } from '../groups/group-context';
import { Can } from '../shell/session';
import { Badge } from '../ui/badge';
import { DialogButton } from '../ui/dialog';
import { moment } from '../ui/format';
import { Card } from '../ui/page';
import { Loaded } from '../ui/states';
import { Pager } from '../ui/table';
import { DifferenceTable } from './difference-table';
import { Review } from './saving';

type Version = Answer<'listVersions'>['items'][number];

export function VersionsTab(): ReactNode {
  const { group } = useGroup();
  const { name } = group;
  const pages = usePages(
    ['versions', name],
    async (query) => {
      const path = '/api/v1/groups/{name}/versions';
      const { data } = await api.GET(path, { params: { path: { name }, query } });
      // The last on a page is compared with the first on the next.
      const cursor = Number(data?.nextCursor);
      const beyond = cursor
        ? await api.GET(path, { params: { path: { name }, query: { cursor, limit: 1 } } })
        : null;
      const items = data?.items.map((one, index) => ({
        ...one,
        earlier: data.items[index + 1] ?? beyond?.data?.items[0],
      }));
      return { data: { items: items ?? [], nextCursor: data?.nextCursor ?? null } };
    },
    { limit: 10 },
  );
  return (
    <>
      <Loaded query={pages.query}>
        {({ items }) =>
          items.map((one) => (
            <VersionCard key={one.version} group={group} saved={one} earlier={one.earlier} />
          ))
        }
      </Loaded>
      <Pager {...pages} />
    </>
  );
}

function VersionCard({
  group,
  saved,
  earlier,
}: {
  group: Group;
  saved: Version;
  earlier?: Version;
}): ReactNode {
  const { version, actor, savedAt, reason } = saved;
  return (
    <Card
      title={`Version ${version}`}
      lead={
        <>
          {reason ?? (earlier ? 'No reason was given.' : 'The group was made.')}
          <small>
            {actor}, {moment(savedAt)}
          </small>
        </>
      }
      actions={
        version >= group.version ? (
          <Badge tone="good">current</Badge>
        ) : (
          <Can do="administer">
            <DialogButton label="Restore" title={`Restore version ${version}?`} look="small">
              {(close) => <Restore group={group} version={version} close={close} />}
            </DialogButton>
          </Can>
        )
      }
    >
      {earlier && <DifferenceTable before={earlier.settings} after={saved.settings} />}
    </Card>
  );
}

function Restore({ group, version, close }: { group: Group; version: number; close: () => void }): ReactNode {
  const params = { path: { name: group.name, version } };
  const query = useRead(
    ['restoring', group.name, group.version, version],
    () => api.GET('/api/v1/groups/{name}/versions/{version}/change', { params }),
    { everyMs: false },
  );
  return (
    <Loaded query={query}>
      {(change) => (
        <Review
          name={group.name}
          change={change}
          confirm="Restore"
          send={(body) => api.POST('/api/v1/groups/{name}/versions/{version}/restore', { params, body })}
          close={close}
        />
      )}
    </Loaded>
  );
}
