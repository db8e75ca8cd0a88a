import { RunningService } from '../support/running-service.js';

const world = RunningService.forSuite();
const BROWSER = { accept: 'text/html' };
const visit = (path: string, headers = {}) => fetch(world.api.url + path, { headers });

it.each(['/', '/groups/web/tuning', '/audit?q=x', '/groups/web/advisories/RHSA-2030%3A1.json'])(
  'serves the console at %s, under a strict policy',
  async (path) => {
    const answer = await visit(path, BROWSER);
    expect([answer.status, answer.headers.get('cache-control')]).toEqual([200, 'no-cache']);
    expect(answer.headers.get('content-security-policy')).toMatch(/^default-src 'none'; script-src 'self';/);
    expect(answer.headers.get('content-security-policy')).toContain("frame-ancestors 'none'");
    expect(answer.headers.get('content-security-policy')).not.toMatch(/unsafe|\*|https?:/);
    expect(await answer.text()).toContain('<div id="root">');
  },
);

it('serves its own assets, compressed and cached for good', async () => {
  const files = [...(await (await visit('/')).text()).matchAll(/(?:src|href)="(\/assets[^"]+)/g)];
  expect(files.length).toBeGreaterThan(1);
  for (const [, file] of files) {
    const { status, headers } = await visit(file!);
    expect([status, headers.get('content-encoding'), headers.get('cache-control')]).toEqual([
      200,
      'gzip',
      'public, max-age=31536000, immutable',
    ]);
  }
});

it.each([
  ['/api/v1/nowhere', BROWSER],
  ['/api', BROWSER],
  ['/assets/gone-12345678.js', BROWSER],
  ['/assets/..%2F..%2F.built', BROWSER],
  ['/v1/groups', {}],
])('answers %s with a problem document that is not cached', async (path, sent) => {
  const { status, headers } = await visit(path, sent);
  expect([status, headers.get('content-type'), headers.get('cache-control')]).toEqual([
    404,
    'application/problem+json; charset=utf-8',
    'no-store',
  ]);
});
