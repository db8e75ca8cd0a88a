// An invented installation with something in every table, and with cycles that have ended in every way or are open.
import { mkdirSync, writeFileSync } from 'node:fs';
import { msrcJson } from '../../libs/feeds/src/fixtures/bulletins.js';
import type { GroupHandle } from '../support/api.js';
import { epss, kev } from '../support/facts.js';
import { dpkgStatus } from '../support/inventories.js';
import type { RunningService } from '../support/running-service.js';
import { eventually } from '../support/waiting.js';

const SECRET = `whsec_${Buffer.from('an invented secret of a fixture').toString('base64')}`;
const SEVERITIES = ['low', 'medium', 'high', 'critical'];
const POLICIES = ['patch', 'time', 'total', 'emergency', 'adaptive', 'monthly-critical'];

/** Resolves to what a later release needs in order to carry on. */
export async function makeHistory(world: RunningService) {
  const { api } = world;
  declare(world);
  await fillFeeds(world);
  const group = (settings: object = {}) =>
    api.group({ feeds: ['vendor'], since: world.in(-10), ...settings });
  const run = async (one: GroupHandle, request = {}) => {
    const { id } = await api.post(`${one.path}/cycles`, request);
    await world.settled(one);
    return id as number;
  };

  for (const kind of POLICIES) await group({ policy: { kind }, since: world.in(0) });
  const tuned = await group({
    feeds: ['vendor', 'drop'],
    severity: { model: 'exploit', assetWeight: 0.5 },
    weights: { unrated: 7 },
    filters: { minimumBand: 'medium' },
    windows: [
      {
        days: { nth: 2, weekday: 'tuesday', offsetDays: 4 },
        start: '22:00',
        durationMinutes: 240,
        timeZone: 'Europe/Berlin',
      },
    ],
    freezes: [{ from: world.in(50), until: world.in(60), reason: 'Jahresabschluß' }],
    deadlines: { days: { critical: 60, high: 90 } },
    soakHours: 12,
    notifications: { channels: ['chat'] },
  });
  await tuned.change({ costs: { setup: 5000 }, reason: 'A dearer window' });
  await api.post(`${tuned.path}/exclusions`, {
    advisory: 'ACME-58',
    reason: 'Not in use',
    expiresAt: world.in(90),
  });
  await api.post(`${tuned.path}/pause`, { reason: 'An audit', until: world.in(30) });

  const fleet = await group({
    executor: 'record',
    rollout: { canary: 1, healthCheck: 'health' },
    notifications: { channels: ['chat'] },
  });
  for (const host of ['web-1', 'web-2']) await fleet.report(host, dpkgStatus({ widget: '1.57', other: '3' }));
  await run(fleet, { dryRun: true });
  await run(fleet);
  for (const host of ['web-1', 'web-2']) await fleet.report(host, dpkgStatus({ widget: '1.60', other: '3' }));

  await run(await group({ executor: 'fails-on-bad', rollout: { hosts: ['good', 'bad'], batch: 1 } }));
  await run(await group({ executor: 'slow' }));
  const manual = await group();
  await api.post(`/cycles/${await run(manual)}/cancel`, { reason: 'Not today' });
  const waiting = await run(manual);
  const approved = await group({ executor: 'record', approval: { mode: 'always' } });
  await api.post(`/cycles/${await run(approved)}/reject`, { reason: 'Too early' });
  const proposed = await run(approved);
  const automatic = await group({
    executor: 'record',
    since: world.in(0),
    policy: { thresholds: { severity: 1 } },
  });

  const { token: viewerToken } = await api.post('/tokens', {
    name: 'reader',
    role: 'viewer',
    expiresAt: world.in(365),
  });
  await api.post('/tokens', { name: 'left', role: 'operator' });
  await api.ok('DELETE', '/tokens/left');

  await world.goTo(world.in(1));
  await api.upload('vendor', [advisory(world, 61, 0)]);
  for (const one of [automatic, fleet]) await world.settled(one);
  await eventually('notifications to be tried', async () => {
    return (
      (await world.sql("SELECT FROM notification WHERE state = 'pending' AND attempts = 0")).length === 0
    );
  });
  return {
    waiting,
    proposed,
    viewerToken,
    executorInput: world.home.runs(automatic)[0],
    automatic: automatic.name,
  };
}

/** Every heading and every kind, since patchtide.yaml is stored data too. Only the chat is used, and it is a path of the service itself. */
function declare({ home, api }: RunningService) {
  mkdirSync(home.file('drop'));
  writeFileSync(home.file('drop/list.csv'), 'id,published,severity\nDROP-1,2030-03-05,high\n');
  home.declare(
    {
      folders: { drop: 'drop' },
      credentials: { vendor: { origin: 'https://feeds.example.org', headers: { apiKey: 'invented' } } },
      network: { allowHosts: ['mirror.example.org'] },
      channels: {
        chat: { kind: 'slack', url: `${api.url}/nowhere`, events: ['cycle.finished'] },
        hook: { kind: 'webhook', url: 'https://hooks.example.org/events', secret: SECRET },
        mail: {
          kind: 'smtp',
          host: 'mail.example.org',
          port: 587,
          user: 'u',
          password: 'p',
          from: 'a@example.org',
          to: ['b@example.org'],
        },
      },
    },
    {
      local: { kind: 'apt', sudo: true, reboot: 'if-required', preHook: ['/bin/true'], env: { A: 'b' } },
      rpm: { kind: 'dnf', options: ['--nobest'], maxOutputBytes: 4096 },
      fleet: { kind: 'ansible', inventory: 'hosts.ini', playbook: 'apt', hosts: 'web', become: false },
      remote: {
        kind: 'webhook',
        url: 'https://hooks.example.org/patch',
        secret: SECRET,
        completion: 'response',
      },
    },
  );
}

function advisory(world: RunningService, number: number, days: number) {
  return {
    id: `ACME-${number}`,
    title: `Flaw ${number} in Größe\t"quoted" \\ 😀`,
    published: world.in(days),
    severity: SEVERITIES[number % SEVERITIES.length],
    cves: [`CVE-2030-${1000 + number}`],
    packages: ['widget'],
    fixed: `1.${number}`,
  };
}

async function fillFeeds(world: RunningService) {
  const { api } = world;
  for (const name of ['vendor', 'facts', 'bulletins']) await api.post('/feeds', { name, kind: 'push' });
  const history = Array.from({ length: 60 }, (_, n) => advisory(world, n + 1, (n - 60) * 2));
  await api.upload('vendor', [...history, { nothing: true }]);
  await api.upload('vendor', [
    { ...history[59], severity: 'high' },
    { ...history[55], withdrawn: world.in(0) },
  ]);
  const product = {
    name: 'azl3 widget 1-1 on Azure Linux 3.0',
    rating: 'Low',
    remedies: [{ description: 'Releases', build: '1-2' }],
  };
  await api.upload('bulletins', {
    ...msrcJson([{ number: 'CVE-2030-0001', dates: [world.in(-2)], products: [product] }]),
    DocumentTracking: { Identification: { ID: { Value: '2030-Mar' } } },
  });
  await api.upload('facts', epss('2030-03-09', { 'CVE-2030-1059': 0.4 }));
  await api.upload('facts', kev('2030-03-09', ['CVE-2030-1057']));
  await api.post('/feeds', { name: 'drop', kind: 'folder', folder: 'drop', intervalMinutes: 100_000 });
  await eventually('the folder to load', async () => (await api.get('/feeds/drop')).advisoryCount > 0);
}
