// How the service keeps a protocol's results. The protocols themselves are tested beside their code.
import { createHash } from 'node:crypto';
import { once } from 'node:events';
import { createServer, type IncomingHttpHeaders } from 'node:http';
import type { AddressInfo } from 'node:net';
import { PRESETS } from '#libs/protocols';
import { csafDocument } from '../support/csaf.js';
import { osv } from '../support/osv.js';
import { ROLE_NAMES, RunningService } from '../support/running-service.js';
import { eventually } from '../support/waiting.js';
import { zipOf } from '../../libs/feeds/src/fixtures/archives.js';

const world = RunningService.forSuite();
const files = new Map<string, string | Buffer | { status: number; headers: object }>();
let requests: { url: string; headers: IncomingHttpHeaders }[] = [];
const vendor = createServer(({ url, headers }, response) => {
  requests.push({ url: url!, headers });
  const file = files.get(url!) ?? { status: 404, headers: {} };
  if (typeof file === 'string' || Buffer.isBuffer(file)) response.end(file);
  else response.writeHead(file.status, { ...file.headers }).end();
});
let origin: string;

beforeAll(async () => {
  await once(vendor.listen(0, '127.0.0.1'), 'listening');
  const host = `127.0.0.1:${(vendor.address() as AddressInfo).port}`;
  origin = `http://${host}`;
  const credentials = {
    key: { origin, headers: { 'x-key': 'secret' } },
    foreign: { origin: 'https://feeds.example', headers: {} },
  };
  world.home.declare({ network: { allowHosts: [host] }, credentials });
});
beforeEach(() => (requests = []));
afterAll(() => vendor.close());

function polled(name: string, since: string) {
  return eventually(`a poll of ${name}`, async () => {
    const feed = await world.api.get(`/feeds/${name}`);
    return feed.lastAttemptAt >= since && feed;
  });
}

async function add(name: string, settings: object) {
  // A year apart, or a move of the clock would bring on a scheduled poll in the middle of a later test.
  const pace = { intervalMinutes: 525_600, requestsPerMinute: 60_000 };
  return polled(name, (await world.api.post('/feeds', { name, ...pace, ...settings })).createdAt);
}

async function sync(name: string, afterDays = 0.001) {
  await world.goTo(world.in(afterDays));
  return polled(name, (await world.api.post(`/feeds/${name}/sync`)).requestedAt);
}

it('shows a CSAF provider with a bad hash as incomplete, and fetches only that document again', async () => {
  const publish = (path: string, id: string) => {
    const text = JSON.stringify(csafDocument(id, world.in(-1)));
    files.set(`/csaf/${path}`, text);
    files.set(`/csaf/${path}.sha256`, createHash('sha256').update(text).digest('hex'));
  };
  publish('2030/a.json', 'ACME-1');
  publish('2030/b.json', 'ACME-2');
  files.set('/csaf/2030/b.json.sha256', '0'.repeat(64));
  files.set('/csaf/changes.csv', `"2030/a.json","${world.in(-1)}"\n"2030/b.json","${world.in(-1)}"\n`);
  expect(await add('provider', { kind: 'csaf', url: `${origin}/csaf/changes.csv` })).toMatchObject({
    health: 'incomplete',
    advisoryCount: 1,
    missing: [{ document: expect.stringContaining('b.json') }],
  });
  expect(await world.api.items('/audit?kind=feed.incomplete')).toHaveLength(1);

  requests = [];
  publish('2030/b.json', 'ACME-2');
  expect(await sync('provider')).toMatchObject({ health: 'ok', advisoryCount: 2, missing: [] });
  expect(requests.filter(({ url }) => url.includes('/a.json'))).toEqual([]);
});

it('withdraws what a whole OSV export drops, but not when it drops too much, and takes it back', async () => {
  const published = world.in(0);
  const records = Array.from({ length: 20 }, (_, n) => osv(`BULK-${n}`, published, 'LOW'));
  const exportOnly = (count: number) => {
    const kept = records.slice(0, count);
    files.set(
      '/osv/all.zip',
      zipOf(Object.fromEntries(kept.map((one) => [`${one.id}.json`, JSON.stringify(one)]))),
    );
    files.set('/osv/modified_id.csv', kept.map(({ id }) => `${published},${id}\n`).join(''));
  };
  exportOnly(20);
  await add('bulk', { kind: 'osv', url: `${origin}/osv/` });
  const group = await world.api.group({ feeds: ['bulk'], policy: { kind: 'total' } });

  for (const [count, health, pendingCount] of [
    [19, 'ok', 19],
    [5, 'incomplete', 19],
    [20, 'ok', 20],
  ] as const) {
    exportOnly(count);
    expect([count, (await sync('bulk', 40)).health, (await group.status()).pendingCount]).toEqual([
      count,
      health,
      pendingCount,
    ]);
  }
  expect(await world.api.items('/audit?kind=advisory.withdrawn')).toMatchObject([
    { data: { advisory: 'BULK-19' } },
  ]);
});

it('leaves a vendor alone for as long as its Retry-After says', async () => {
  files.set('/busy', { status: 429, headers: { 'retry-after': '3600' } });
  expect((await add('busy', { kind: 'url', url: `${origin}/busy` })).health).toBe('failing');
  files.set('/busy', JSON.stringify(world.advisories(1, 'low')));
  expect((await sync('busy')).lastError).toContain('asked not to be polled before');
  expect(requests).toHaveLength(1);
  expect((await sync('busy', 1 / 24)).health).toBe('ok');
});

it('sends a declared credential to its own origin only, and never shows it', async () => {
  files.set('/private', JSON.stringify(world.advisories(1, 'low')));
  const feed = await add('private', { kind: 'url', url: `${origin}/private`, credential: 'key' });
  expect(requests).toMatchObject([{ headers: { 'x-key': 'secret' } }]);
  expect(JSON.stringify([feed, await world.api.items('/audit')])).not.toContain('secret');
  const answer = await world.api.call('PATCH', '/feeds/private', { credential: 'foreign' });
  expect(answer).toMatchObject({
    status: 400,
    body: { detail: expect.stringContaining('https://feeds.example only') },
  });
});

it('makes a feed of every preset from its name alone', async () => {
  // Without the ingest role nothing is polled, so no vendor is contacted.
  await world.restart(ROLE_NAMES.filter((role) => role !== 'ingest'));
  for (const { name, kind, url } of PRESETS) {
    expect(await world.api.post('/feeds', { name, kind: 'preset' })).toMatchObject({
      kind,
      url,
      health: 'empty',
    });
  }
  expect((await world.api.call('POST', '/feeds', { name: 'debain', kind: 'preset' })).body.detail).toContain(
    'debian',
  );
});
