import { z } from 'zod';
import { dpkgStatus } from '../support/inventories.js';
import { RunningService } from '../support/running-service.js';

const world = RunningService.forSuite();
const page = (path: string) => fetch(world.api.url + path);

it('answers health and readiness without a token', async () => {
  expect([(await page('/healthz')).status, (await page('/readyz')).status]).toEqual([200, 200]);
});

it('serves a reference whose files are all its own', async () => {
  const reference = await page('/api/docs');
  const files = [...(await reference.text()).matchAll(/(?:src|href)=["']([^"']+)/g)].map(
    ([, link]) => new URL(link!, reference.url),
  );
  expect(files.length).toBeGreaterThan(2);
  for (const file of files) {
    expect(file.origin).toBe(world.api.url);
    const answer = await fetch(file);
    expect([answer.status, (await answer.text()).length > 0]).toEqual([200, true]);
  }
});

it('answers every JSON read as its OpenAPI document says', async () => {
  world.home.declare({
    channels: { team: { kind: 'slack', url: `${world.api.url}/healthz`, events: ['feed.stale'] } },
  });
  const group = await world.api.group({
    executor: 'record',
    windows: [{ days: ['monday'], start: '22:00', durationMinutes: 60, timeZone: 'UTC' }],
    freezes: [{ from: world.in(50), until: world.in(60) }],
    deadlines: { days: { low: 30 } },
    notifications: { channels: ['team'] },
  });
  await group.upload([
    { id: 'A-1', published: world.in(0), cvss: 9.9, packages: ['p'], cves: ['CVE-2030-1000'] },
    { nothing: true },
  ]);
  const cycle = await world.api.post(`${group.path}/cycles`);
  await world.settled(group);
  await group.upload([{ id: 'A-1', published: world.in(0), cvss: 1 }, ...world.advisories(2, 'low')]);
  await world.api.post(`${group.path}/exclusions`, { advisory: 'A-1', reason: 'r', expiresAt: world.in(1) });

  await group.upload([-30, -3].flatMap((days) => world.advisories(1, 'low', { published: world.in(days) })));
  await group.report('web-1', dpkgStatus({ p: '1.0' }));
  await group.upload(world.advisories(1, 'low', { packages: ['p'], fixed: '2.0' }));

  const text = (await (await page('/api/openapi.json')).text()).replaceAll(
    '#/components/schemas/',
    '#/definitions/',
  );
  const { paths, components } = JSON.parse(text);
  let checked = 0;
  for (const [template, { get }] of Object.entries<any>(paths)) {
    const schema = get?.responses['200'].content['application/json']?.schema;
    if (!schema || !template.startsWith('/api/v1')) continue;
    const path = template
      .replace('/api/v1', '')
      .replace('/feeds/{name}', `/feeds/${group.feed}`)
      .replace('/groups/{name}', group.path)
      .replace('/advisories/{id}', '/advisories/A-1')
      .replace(/{seq}|{version}/, '1')
      .replace('{host}', 'web-1')
      .replace('{id}', cycle.id);
    const answer = await world.api.get(path);
    const declared = z.fromJSONSchema(
      { ...schema, definitions: components.schemas },
      { defaultTarget: 'openapi-3.0' },
    );
    expect([path, declared.safeParse(answer).error?.issues]).toEqual([path, undefined]);
    expect([path, answer.items]).not.toEqual([path, []]);
    checked += 1;
  }
  expect(checked).toBe(38);
});

it.each([
  ['GET', '/nowhere', undefined, 404, '/api/docs'],
  ['GET', '/groups/missing/status', undefined, 404, 'no group named missing'],
  ['GET', '/groups/a%00b', undefined, 400, 'letters, digits'],
  ['GET', '/groups/%E0%A4%A', undefined, 400, 'url'],
  ['GET', '/cycles/99999999999', undefined, 400, 'Too big'],
  ['GET', '/groups?limit=100000', undefined, 400, 'limit'],
  ['GET', '/audit?cursor=abc', undefined, 400, 'nextCursor'],
  ['GET', '/audit?grop=web', undefined, 400, 'grop'],
  ['GET', '/audit?kind=fired', undefined, 400, 'decision.fire'],
  ['POST', '/groups', '{"name": ', 400, 'not valid JSON'],
  ['POST', '/groups', '['.repeat(5000) + ']'.repeat(5000), 400, 'nested'],
  ['POST', '/groups', ' '.repeat(1_100_000), 413, 'too large'],
  ['POST', '/groups', undefined, 400, 'expected object'],
  ['POST', '/feeds', '{"name": "a/b", "kind": "push"}', 400, 'name: must be'],
])('%s %s is a problem document (%#)', async (method, path, body, status, cause) => {
  const answer = await world.api.call(method, path, body);
  expect(answer.headers.get('content-type')).toContain('application/problem+json');
  expect(answer).toMatchObject({
    status,
    body: { status, title: expect.any(String), detail: expect.stringContaining(cause) },
  });
});
