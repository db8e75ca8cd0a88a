import type { ReactNode } from 'react';
import { Link, useNavigate } from 'react-router';
import { api, named } from '../api/client';
import { useRead } from '../api/hooks';
import { useAllFeeds } from '../api/reads';
import type { Group } from '../api/types';
import { useGroup } from '../groups/group-context';
import { nowOf } from '../groups/progress';
import { Can, useCan } from '../shell/session';
import { Action } from '../ui/dialog';
import {
  Check,
  Choices,
  Input,
  ListInput,
  NumberInput,
  OptionalNumberInput,
  optionsOf,
  ParsedInput,
  Select,
  splitList,
} from '../ui/fields';
import { capitalised } from '../ui/format';
import { Card } from '../ui/page';
import { Failure } from '../ui/states';
import { BANDS } from '../ui/words';
import { Freezes, TimeInput, Windows } from './calendar-fields';
import type { Draft } from './draft';

const PRESETS: Record<NonNullable<Group['deadlines']['preset']> | '', string> = {
  '': 'None',
  'cisa-kev': 'CISA KEV',
  'cisa-bod-26-04': 'CISA BOD 26-04',
  'pci-dss': 'PCI DSS',
  'cyber-essentials': 'Cyber Essentials',
  'essential-eight': 'Essential Eight',
  fedramp: 'FedRAMP',
};

export function SettingsTab(): ReactNode {
  const { group, status, draft } = useGroup();
  const isAdmin = useCan('administer');
  return (
    <>
      <p className="muted">
        Costs, weights and the policy are under <Link to="../tuning">Tuning</Link>.
        {!isAdmin && ' Only an admin can change what is here.'}
      </p>
      <fieldset className="halves" disabled={!isAdmin} aria-label="Settings">
        <div className="stack">
          <Scope draft={draft} />
          <Windows draft={draft} />
          <Freezes draft={draft} now={nowOf(status)} />
          <Notifications draft={draft} />
        </div>
        <div className="stack">
          <Execution draft={draft} />
          <Approval draft={draft} />
          <Deadlines draft={draft} />

          <Can do="administer">
            <Removal name={group.name} />
          </Can>
        </div>
      </fieldset>
    </>
  );
}

function Scope({ draft: { settings, edit } }: { draft: Draft }): ReactNode {
  const feeds = useAllFeeds();
  const names = new Set([...(feeds.data?.items.map(({ name }) => name) ?? []), ...settings.feeds]);
  return (
    <Card title="What counts">
      <Choices
        label="Feeds"
        all={[...names]}
        chosen={settings.feeds}
        onChange={(chosen) => edit((next) => (next.feeds = chosen))}
      />
      <Failure error={feeds.error} />
      {(['ecosystems', 'packages', 'products'] as const).map((filter) => (
        <ListInput
          key={filter}
          label={capitalised(filter)}
          placeholder="all, or patterns such as a*, b?"
          value={settings.filters[filter]}
          onChange={(list) => edit((next) => (next.filters[filter] = list))}
        />
      ))}

      <Select
        label="Lowest band"
        hint="Unrated advisories always count."
        options={{ low: 'Low', medium: 'Medium', high: 'High', critical: 'Critical' }}
        value={settings.filters.minimumBand}
        onChange={(band) => edit((next) => (next.filters.minimumBand = band))}
      />
      <TimeInput
        label="Last fully patched (UTC)"
        hint="Older advisories count only if an inventory shows them missing."
        value={settings.since}
        onChange={(since) => edit((next) => (next.since = since))}
      />
    </Card>
  );
}

function Deadlines({ draft: { settings, edit } }: { draft: Draft }): ReactNode {
  const { deadlines } = settings;
  return (
    <Card title="Deadlines" lead="Hard limits on waiting, whatever is cheapest.">
      <Select
        label="Deadline preset"
        hint="A starting point, not legal advice. Days that you enter below replace its figures."
        options={PRESETS}
        value={deadlines.preset ?? ''}
        onChange={(preset) => edit((next) => (next.deadlines.preset = preset || undefined))}
      />
      <div className="fields">
        {(['exploited', ...BANDS] as const).map((band) => (
          <OptionalNumberInput
            key={band}
            label={`Days for ${band}`}
            value={deadlines.days?.[band]}
            onChange={(days) =>
              edit((next) => (next.deadlines.days = { ...next.deadlines.days, [band]: days }))
            }
          />
        ))}
      </div>
      <div className="fields">
        <Select
          label="Days count from"
          options={{ '': 'As the preset says', release: 'Release', detection: 'Detection' }}
          value={deadlines.clock ?? ''}
          onChange={(clock) => edit((next) => (next.deadlines.clock = clock || undefined))}
        />
        <NumberInput
          label="Hours to start ahead"
          value={deadlines.leadHours}
          onChange={(hours) => edit((next) => (next.deadlines.leadHours = hours))}
        />
      </div>
      {deadlines.preset === 'cisa-bod-26-04' && (
        <Check
          label="The hosts are publicly exposed"
          checked={deadlines.publiclyExposed}
          onChange={({ target }) => edit((next) => (next.deadlines.publiclyExposed = target.checked))}
        />
      )}
    </Card>
  );
}

/** A count, or else text for the server to judge, such as "25%". */
function parseShare(text: string): number | string | undefined {
  return /^\s*\d+\s*$/.test(text) ? Number(text) : text.trim() || undefined;
}

function parseCanary(text: string): Group['rollout']['canary'] {
  return /^[\d.%\s]*$/.test(text) ? parseShare(text) : splitList(text);
}

function printShare(share: Group['rollout']['canary']): string {
  return [share ?? []].flat().join(', ');
}

function Execution({ draft: { settings, edit } }: { draft: Draft }): ReactNode {
  const { executor, rollout } = settings;
  const declared = useRead(['executors'], () => api.GET('/api/v1/executors'), { everyMs: false });
  const others = declared.data?.items.filter(({ name }) => name !== 'manual') ?? [];
  const commands = others.filter(({ kind }) => kind === 'command').map(({ name }) => name);
  return (
    <Card title="How it patches">
      <Select
        label="Executor"
        hint="Others are declared in patchtide.yaml on the server."
        options={{
          [executor]: executor,
          manual: 'manual: a person patches and reports',
          ...Object.fromEntries(others.map(({ name, kind }) => [name, `${name} (${kind})`])),
        }}
        value={executor}
        onChange={(name) => edit((next) => (next.executor = name))}
      />
      <Failure error={declared.error} />
      <div className="fields">
        <ParsedInput
          label="Canary"
          hint="1, 10% or host names"
          placeholder="none"
          parse={parseCanary}
          print={printShare}
          value={rollout.canary}
          onChange={(canary) => edit((next) => (next.rollout.canary = canary))}
        />
        <ParsedInput
          label="Batch size"
          hint="5 or 25%"
          placeholder="all the rest"
          parse={parseShare}
          print={printShare}
          value={rollout.batch}
          onChange={(batch) => edit((next) => (next.rollout.batch = batch))}
        />
        <ParsedInput
          label="Failures allowed"
          hint="More halt the rest"
          placeholder="0"
          parse={(text) => parseShare(text) ?? 0}
          print={printShare}
          value={rollout.failureBudget}
          onChange={(budget) => edit((next) => (next.rollout.failureBudget = budget))}
        />
      </div>
      <div className="fields">
        <NumberInput
          label="Minutes after a batch"
          value={rollout.waitMinutes}
          onChange={(minutes) => edit((next) => (next.rollout.waitMinutes = minutes))}
        />
        <Select
          label="Health check"
          options={{ ...optionsOf([rollout.healthCheck ?? '', ...commands]), '': 'None' }}
          value={rollout.healthCheck ?? ''}
          onChange={(name) => edit((next) => (next.rollout.healthCheck = name || undefined))}
        />
      </div>
      <ListInput
        label="Hosts"
        hint="Only for a group without inventories."
        value={rollout.hosts}
        onChange={(hosts) => edit((next) => (next.rollout.hosts = hosts))}
      />
      <NumberInput
        label="Hours that a fresh patch soaks"
        hint="One that is known to be exploited does not wait."
        value={settings.soakHours}
        onChange={(hours) => edit((next) => (next.soakHours = hours))}
      />
    </Card>
  );
}

function Approval({ draft: { settings, edit } }: { draft: Draft }): ReactNode {
  const { mode, byAnother, leadHours } = settings.approval;
  return (
    <Card title="Approval">
      <Select
        label="Cycles that need approval"
        options={{ never: 'None', unplanned: 'Unplanned ones', always: 'All' }}
        value={mode}
        onChange={(to) => edit((next) => (next.approval.mode = to))}
      />
      {mode !== 'never' && (
        <>
          <NumberInput
            label="Hours to ask ahead"
            value={leadHours}
            onChange={(hours) => edit((next) => (next.approval.leadHours = hours))}
          />
          <Check
            label="Whoever asks for a cycle cannot approve it"
            checked={byAnother}
            onChange={({ target }) => edit((next) => (next.approval.byAnother = target.checked))}
          />
        </>
      )}
    </Card>
  );
}

function Notifications({ draft: { settings, edit } }: { draft: Draft }): ReactNode {
  const { channels, noticeHours } = settings.notifications;
  const declared = useRead(['channels'], () => api.GET('/api/v1/channels'), { everyMs: false });
  const all = [...new Set([...(declared.data?.items.map(({ name }) => name) ?? []), ...channels])];
  return (
    <Card
      title="Notifications"
      lead={declared.data && all.length === 0 && 'No channel is declared in patchtide.yaml on the server.'}
    >
      <Failure error={declared.error} />
      {all.length > 0 && (
        <>
          <Choices
            label="Channels"
            all={all}
            chosen={channels}
            onChange={(names) => edit((next) => (next.notifications.channels = names))}
          />
          <NumberInput
            label="Hours of notice"
            value={noticeHours}
            onChange={(hours) => edit((next) => (next.notifications.noticeHours = hours))}
          />
        </>
      )}
    </Card>
  );
}

function Removal({ name }: { name: string }): ReactNode {
  const navigate = useNavigate();
  const { discard } = useGroup().draft;
  return (
    <Card
      title="Delete this group"
      lead="Its cycles and hosts go with it. Its audit entries stay."
      actions={
        <Action
          label="Delete"
          title={`Delete ${name}?`}
          look="danger"
          send={() => api.DELETE('/api/v1/groups/{name}', named(name))}
          done={`${name} is deleted.`}
          onDone={() => {
            discard();
            return navigate('/', { flushSync: true });
          }}
        >
          <Input
            label="Type its name"
            required
            pattern={name.replaceAll('.', '\\.')}
            hint="This cannot be undone."
          />
        </Action>
      }
    />
  );
}
