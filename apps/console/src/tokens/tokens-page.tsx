import { type ReactNode, use, useState } from 'react';
import { api, named } from '../api/client';
import { usePages } from '../api/hooks';
import type { Answer, Session } from '../api/types';
import { CurrentSession, useCan } from '../shell/session';
import { State } from '../ui/badge';
import { Action } from '../ui/dialog';
import { Input, NameInput, Select } from '../ui/fields';
import { Card, Page } from '../ui/page';
import { Notice } from '../ui/states';
import { PagedTable } from '../ui/table';
import { When } from '../ui/text';

type Issued = Answer<'createToken'>;

const ROLES: Record<Session['role'], string> = {
  viewer: 'Viewer: reads everything',
  operator: 'Operator: also runs, approves and pauses',
  admin: 'Admin: also changes settings and tokens',
  uploader: 'Uploader: only sends advisories and inventories',
  calendar: 'Calendar: only subscribes to the calendar',
  monitor: 'Monitor: only reads the metrics',
};

export function TokensPage(): ReactNode {
  const [issued, setIssued] = useState<Issued>();
  const isAdmin = useCan('administer');
  return (
    <Page title="Tokens" actions={isAdmin && <NewToken onIssued={setIssued} />}>
      {issued && (
        <Card title={`The token of ${issued.name}`} lead="Copy it now. It is not shown again.">
          <Input label="Secret" readOnly value={issued.token} onFocus={({ target }) => target.select()} />
        </Card>
      )}
      {isAdmin ? <Tokens /> : <Notice tone="warn">Only an admin can see the tokens.</Notice>}
    </Page>
  );
}

function NewToken({ onIssued }: { onIssued: (issued: Issued) => void }): ReactNode {
  return (
    <Action
      label="New token"
      title="New token"
      look="primary"
      confirm="Create"
      send={({ name = '', role, expiresAt }) =>
        api.POST('/api/v1/tokens', { body: { name, role: role as Session['role'], expiresAt } })
      }
      done="The token is made."
      onDone={onIssued}
    >
      <NameInput label="Name" hint="It names its holder in the audit log, and is never given out again." />
      <Select label="Role" name="role" options={ROLES} />
      <Input label="Expires" name="expiresAt" type="date" hint="Optional." />
    </Action>
  );
}

function Tokens(): ReactNode {
  const own = use(CurrentSession)?.name;
  const pages = usePages(['tokens'], (query) => api.GET('/api/v1/tokens', { params: { query } }));
  const stateOf = ({ revokedAt, expiresAt }: Omit<Issued, 'token'>): string => {
    if (revokedAt) return 'revoked';
    return expiresAt && Date.parse(expiresAt) <= pages.query.dataUpdatedAt ? 'expired' : 'active';
  };
  return (
    <div className="card">
      <PagedTable
        pages={pages}
        keyOf={({ name }) => name}
        empty="No more tokens."
        columns={[
          { title: 'Name', kind: 'wide', cell: ({ name }) => <span className="id">{name}</span> },
          { title: 'Role', cell: ({ role }) => role },
          { title: 'State', cell: (token) => <State is={stateOf(token)} /> },
          { title: 'Made', cell: ({ createdAt }) => <When at={createdAt} dayOnly /> },
          { title: 'Expires', cell: ({ expiresAt }) => <When at={expiresAt} dayOnly /> },
          {
            title: 'Action',
            kind: 'action',
            cell: ({ name, revokedAt }) =>
              !revokedAt && (
                <Action
                  label="Revoke"
                  title={`Revoke ${name}?`}
                  look="small"
                  send={() => api.DELETE('/api/v1/tokens/{name}', named(name))}
                  done={`${name} is revoked.`}
                >
                  <p>It stops working at once, for good.{name === own && ' You are signed in with it.'}</p>
                </Action>
              ),
          },
        ]}
      />
    </div>
  );
}
