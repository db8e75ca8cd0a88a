import { type ReactNode, useState } from 'react';
import { Link, useNavigate, useParams } from 'react-router';
import { advisories } from '#libs/phrases';
import { api } from '../api/client';
import { usePages, useRead } from '../api/hooks';
import type { Answer } from '../api/types';
import { StoryLinks } from '../audit/story-links';
import { Can } from '../shell/session';
import { Badge } from '../ui/badge';
import { Action } from '../ui/dialog';
import { Input } from '../ui/fields';
import { figure } from '../ui/format';
import { Card, Facts, Page } from '../ui/page';
import { Loaded, Notices } from '../ui/states';
import { LongTable, PagedTable } from '../ui/table';
import { When } from '../ui/text';
import { useGroup } from './group-context';

type Host = Answer<'getHost'>;

export function HostsTab(): ReactNode {
  const { name } = useGroup().group;
  const pages = usePages(['hosts', name], (query) =>
    api.GET('/api/v1/groups/{name}/hosts', { params: { path: { name }, query } }),
  );
  return (
    <Card title="Hosts with an inventory">
      <PagedTable
        pages={pages}
        keyOf={(host) => host.name}
        empty={
          <>
            No host has said what it has installed, so advisories count by their date. On each host, run{' '}
            <code>patchtide inventory push --group {name}</code>.
          </>
        }
        columns={[
          {
            title: 'Host',
            kind: 'wide',
            cell: (host) => <Link to={encodeURIComponent(host.name)}>{host.name}</Link>,
          },
          { title: 'System', cell: ({ os, format }) => os ?? format },
          { title: 'Inventory', cell: (host) => <Freshness host={host} /> },
          { title: 'Reported', cell: ({ reportedAt }) => <When at={reportedAt} /> },
          { title: 'Packages', kind: 'number', cell: ({ packageCount }) => figure(packageCount) },
        ]}
      />
    </Card>
  );
}

function Freshness({ host: { stale, uncovered } }: { host: Pick<Host, 'stale' | 'uncovered'> }): ReactNode {
  if (uncovered.length > 0) return <Badge tone="bad">not covered by a feed</Badge>;
  return <Badge tone={stale ? 'warn' : 'good'}>{stale ? 'stale' : 'fresh'}</Badge>;
}

export function HostPage(): ReactNode {
  const { name = '', host = '' } = useParams();
  const navigate = useNavigate();
  const params = { path: { name, host } };
  const query = useRead(
    ['host', name, host],
    () => api.GET('/api/v1/groups/{name}/hosts/{host}', { params }),
    { everyMs: false },
  );
  return (
    <Page
      title={host}
      parent={{ to: `/groups/${name}/hosts`, title: `Hosts of ${name}` }}
      badge={query.data && <Freshness host={query.data} />}
      actions={
        <Can do="operate">
          <Action
            label="Remove"
            title={`Remove ${host}?`}
            look="danger"
            send={() => api.DELETE('/api/v1/groups/{name}/hosts/{host}', { params })}
            done={`${host} is removed.`}
            onDone={() => navigate(`/groups/${name}/hosts`, { flushSync: true })}
          >
            <p>Its backlog leaves the group. It comes back if it sends another inventory.</p>
          </Action>
        </Can>
      }
    >
      <Loaded query={query}>{(found) => <HostDetail group={name} host={found} />}</Loaded>
    </Page>
  );
}

function HostDetail({ group, host }: { group: string; host: Host }): ReactNode {
  const [text, setText] = useState('');
  const packages = host.packages
    .map((one, key) => ({ ...one, key }))
    .filter(({ name }) => name.toLowerCase().includes(text.toLowerCase()));
  return (
    <>
      <Notices tone="warn" texts={host.warnings} />
      <div className="halves top-aligned">
        <Card title="What it lacks" lead={`${advisories(host.pending.length)} pending for this host.`}>
          <Facts
            rows={{
              System: host.os,
              Format: host.format,
              Reported: <When at={host.reportedAt} />,
              'No feed covers': host.uncovered.join(', '),
            }}
          />
          <StoryLinks group={group} ids={host.pending} />
        </Card>
        <Card title={`Packages (${figure(host.packageCount)})`}>
          <Input
            label="Find a package"
            type="search"
            value={text}
            onChange={({ target }) => setText(target.value)}
          />
          <LongTable
            rows={packages}
            keyOf={({ key }) => key}
            empty="No package matches."
            columns={[
              { title: 'Package', kind: 'wide', cell: ({ name }) => name },
              { title: 'Version', kind: 'wide', cell: ({ version }) => version },
            ]}
          />
        </Card>
      </div>
    </>
  );
}
