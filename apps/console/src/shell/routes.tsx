import { lazy } from 'react';
import type { RouteObject } from 'react-router';
import { AuditPage } from '../audit/audit-page';
import { CompliancePage } from '../audit/compliance-page';
import { EntryPage } from '../audit/entry-page';
import { StoryPage } from '../audit/story-page';
import { CyclePage } from '../cycles/cycle-page';
import { CyclesPage, GroupCycles } from '../cycles/cycle-list';
import { FeedPage } from '../feeds/feed-page';
import { FeedsPage } from '../feeds/feeds-page';
import { GroupPage } from '../groups/group-page';
import { HostPage, HostsTab } from '../groups/hosts';
import { OverviewPage } from '../overview/overview-page';
import { SettingsTab } from '../settings/settings-tab';
import { VersionsTab } from '../settings/versions-tab';
import { SetupPage } from '../setup/setup-page';
import { TokensPage } from '../tokens/tokens-page';
import { Crashed, NotFound } from './dead-ends';
import { Shell } from './shell';
import { SignIn } from './sign-in';

// The chart library is half of all the code, and only these need it.
const GroupStanding = lazy(async () => ({
  default: (await import('../groups/group-standing')).GroupStanding,
}));
const TuningTab = lazy(async () => ({ default: (await import('../tuning/tuning-tab')).TuningTab }));

const pages: RouteObject[] = [
  { index: true, Component: OverviewPage },
  { path: 'setup', Component: SetupPage },
  {
    path: 'groups/:name',
    Component: GroupPage,
    children: [
      { index: true, Component: GroupStanding },
      { path: 'hosts', Component: HostsTab },
      { path: 'cycles', Component: GroupCycles },
      { path: 'tuning', Component: TuningTab },
      { path: 'settings', Component: SettingsTab },
      { path: 'versions', Component: VersionsTab },
    ],
  },
  { path: 'groups/:name/hosts/:host', Component: HostPage },
  { path: 'groups/:name/story', Component: StoryPage },
  { path: 'cycles', Component: CyclesPage },
  { path: 'cycles/:id', Component: CyclePage },
  { path: 'feeds', Component: FeedsPage },
  { path: 'feeds/:name', Component: FeedPage },
  { path: 'audit', Component: AuditPage },
  { path: 'audit/:seq', Component: EntryPage },
  { path: 'compliance', Component: CompliancePage },
  { path: 'tokens', Component: TokensPage },
  { path: '*', Component: NotFound },
];

export const routes: RouteObject[] = [
  { path: 'sign-in', Component: SignIn },
  { Component: Shell, children: [{ ErrorBoundary: Crashed, children: pages }] },
];
