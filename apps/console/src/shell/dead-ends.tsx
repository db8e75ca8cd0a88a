import type { ReactNode } from 'react';
import { Link } from 'react-router';
import { Page } from '../ui/page';
import { Empty } from '../ui/states';

export function NotFound(): ReactNode {
  return (
    <Page title="No such page">
      <Empty>
        Nothing is at this address. <Link to="/">Go to the overview</Link>.
      </Empty>
    </Page>
  );
}

export function Crashed(): ReactNode {
  return (
    <Page title="This page could not be shown">
      <Empty>
        If patchtide was upgraded while it was open,{' '}
        <a href={location.pathname + location.search}>reloading it</a> is enough.
      </Empty>
    </Page>
  );
}
