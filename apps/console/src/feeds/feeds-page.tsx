import type { ReactNode } from 'react';
import { Link, useNavigate } from 'react-router';
import { api } from '../api/client';
import { usePages } from '../api/hooks';
import { Can, useCan } from '../shell/session';
import { State } from '../ui/badge';
import { DialogButton } from '../ui/dialog';
import { figure } from '../ui/format';
import { Page } from '../ui/page';
import { PagedTable } from '../ui/table';
import { When } from '../ui/text';
import { AddFeed } from './add-feed';
import { Refill } from './feed-actions';
import { whyUnwell } from './health';

export function FeedsPage(): ReactNode {
  const navigate = useNavigate();
  const canOperate = useCan('operate');
  const pages = usePages(['feeds'], (query) => api.GET('/api/v1/feeds', { params: { query } }));
  return (
    <Page
      title="Feeds"
      actions={
        <Can do="administer">
          <DialogButton label="New feed" title="New feed" look="primary">
            {(close) => (
              <AddFeed onAdded={(name) => void navigate(`/feeds/${name}`)}>
                <button type="button" onClick={close}>
                  Cancel
                </button>
              </AddFeed>
            )}
          </DialogButton>
        </Can>
      }
    >
      <div className="card">
        <PagedTable
          pages={pages}
          keyOf={({ name }) => name}
          empty="No feed yet. A feed brings in a vendor's advisories."
          columns={[
            {
              title: 'Feed',
              kind: 'wide',
              cell: (feed) => (
                <>
                  <Link className="id" to={feed.name}>
                    {feed.name}
                  </Link>
                  <small className="clamped">
                    {feed.progress ?? whyUnwell(feed) ?? feed.url ?? feed.folder ?? 'Takes uploads'}
                  </small>
                </>
              ),
            },
            { title: 'Health', cell: ({ health }) => <State is={health} /> },
            { title: 'Last sync', cell: ({ lastSuccessAt }) => <When at={lastSuccessAt} /> },
            {
              title: 'Records',
              kind: 'number',
              cell: ({ advisoryCount, factCount }) => figure(advisoryCount + factCount),
            },
            { title: 'Set aside', kind: 'number', cell: ({ rejectedCount }) => figure(rejectedCount) },
            canOperate && {
              title: 'Action',
              kind: 'action',
              cell: (feed) => <Refill feed={feed} look="small" />,
            },
          ]}
        />
      </div>
    </Page>
  );
}
