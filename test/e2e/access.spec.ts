import { readFileSync } from 'node:fs';
import { ADMIN_TOKEN, Api, unique } from '../support/api.js';
import { ROLE_NAMES, RunningService } from '../support/running-service.js';

const world = RunningService.forSuite();

const EVERYONE = ['viewer', 'operator', 'admin', 'uploader', 'calendar', 'monitor'];
const READERS = ['viewer', 'operator', 'admin'];
const OPERATORS = ['operator', 'admin'];
const ADMINS = ['admin'];

// A new route fails the suite until it is listed here.
const ACCESS: Record<string, string[]> = {
  'GET /whoami': EVERYONE,
  'POST /session/links': READERS,
  'GET /tokens': ADMINS,
  'POST /tokens': ADMINS,
  'DELETE /tokens/{name}': ADMINS,
  'GET /feeds': READERS,
  'POST /feeds': ADMINS,
  'GET /feeds/{name}': READERS,
  'PATCH /feeds/{name}': ADMINS,
  'DELETE /feeds/{name}': ADMINS,
  'POST /feeds/{name}/documents': ['operator', 'admin', 'uploader'],
  'POST /feeds/{name}/sync': OPERATORS,
  'GET /feeds/{name}/rejected': READERS,
  'DELETE /feeds/{name}/rejected': OPERATORS,
  'GET /feeds/{name}/advisories/{id}': READERS,
  'GET /advisories': READERS,
  'GET /presets': READERS,
  'GET /groups/{name}/windows': READERS,
  'GET /groups/{name}/calendar.ics': [...READERS, 'calendar'],
  'GET /compliance': READERS,
  'GET /compliance.csv': READERS,
  'GET /compliance/summary': READERS,
  'GET /compliance/records': READERS,
  'POST /groups/preview': READERS,
  'GET /notifications': READERS,
  'POST /channels/{name}/test': OPERATORS,
  'POST /cycles/{id}/approve': OPERATORS,
  'POST /cycles/{id}/reject': OPERATORS,
  'POST /cycles/{id}/steps/{step}/callback': [],
  'GET /groups/{name}/hosts': READERS,
  'GET /groups/{name}/hosts/{host}': READERS,
  'DELETE /groups/{name}/hosts/{host}': OPERATORS,
  'PUT /groups/{name}/hosts/{host}/inventory': ['operator', 'admin', 'uploader'],
  'GET /groups': READERS,
  'POST /groups': ADMINS,
  'GET /groups/{name}': READERS,
  'PATCH /groups/{name}': ADMINS,
  'DELETE /groups/{name}': ADMINS,
  'POST /groups/{name}/what-if': READERS,
  'GET /groups/{name}/backtest': READERS,
  'GET /groups/{name}/backtest.html': READERS,
  'GET /groups/{name}/advice': READERS,
  'POST /costs/implied': READERS,
  'POST /costs/itemised': READERS,
  'GET /groups/{name}/versions': READERS,
  'GET /groups/{name}/status': READERS,
  'GET /groups/{name}/pending': READERS,
  'POST /groups/{name}/pause': OPERATORS,
  'POST /groups/{name}/resume': OPERATORS,
  'POST /groups/{name}/replan': OPERATORS,
  'GET /groups/{name}/exclusions': READERS,
  'POST /groups/{name}/exclusions': OPERATORS,
  'DELETE /groups/{name}/exclusions/{advisory}': OPERATORS,
  'GET /groups/{name}/cycles': READERS,
  'POST /groups/{name}/cycles': OPERATORS,
  'GET /cycles': READERS,
  'GET /cycles/{id}': READERS,
  'POST /cycles/{id}/cancel': OPERATORS,
  'POST /cycles/{id}/retry': OPERATORS,
  'POST /cycles/{id}/outcome': OPERATORS,
  'GET /statuses': READERS,
  'GET /executors': READERS,
  'GET /channels': READERS,
  'GET /groups/{name}/timeline': READERS,
  'GET /groups/{name}/advisories/{id}/story': READERS,
  'POST /groups/{name}/tuning': READERS,
  'POST /groups/{name}/backtest': READERS,
  'GET /groups/{name}/versions/{version}/change': READERS,
  'POST /groups/{name}/versions/{version}/restore': ADMINS,
  'GET /audit/{seq}': READERS,
  'GET /audit/verification': READERS,
  'GET /audit/checkpoints': READERS,
  'GET /audit/public-key': READERS,
  'GET /audit': READERS,
  'GET /audit/export': READERS,
  'GET /audit/verify': READERS,
};

async function issue(role: string, fields = {}) {
  const { name, token } = await world.api.post('/tokens', { name: unique(role), role, ...fields });
  return { name, token, api: new Api(world.api.url, token) };
}

/** From the router itself, so that a route left out of OpenAPI is found too. */
async function servedRoutes() {
  const tree: string = await world.ask('routeTree');
  const stack: string[] = [];
  return [...tree.matchAll(/^([│ ]*)[├└]── (\S+)(?: \((.*)\))?$/gm)].flatMap(([, indent, part, methods]) => {
    stack.splice(indent!.length / 4, Infinity, part!);
    const path = stack.join('').replace(/:(\w+)/g, '{$1}');
    return (methods?.split(', ') ?? [])
      .filter((method) => method !== 'HEAD')
      .map((method) => `${method} ${path}`);
  });
}

describe('routes', () => {
  it('are all accounted for, and only the console, health and the reference are outside the prefix', async () => {
    const expected = Object.keys(ACCESS).map((route) => route.replace(' ', ' /api/v1'));
    const open = ['GET *', 'GET /healthz', 'GET /readyz', 'GET /metrics', 'GET /api/openapi.json'];
    open.push(...['GET', 'POST', 'DELETE'].map((method) => `${method} /api/v1/session`));
    const served = (await servedRoutes()).filter((route) => !route.startsWith('GET /api/docs'));
    expect(served.sort()).toEqual([...expected, ...open].sort());
  });

  it('each admit exactly their roles, and nobody without a token', async () => {
    const callers = await Promise.all(EVERYONE.map(async (role) => ({ role, ...(await issue(role)) })));
    for (const [route, roles] of Object.entries(ACCESS)) {
      const [method, path] = route.replace(/{\w+}/g, '999').split(' ') as [string, string];
      const admitted = [];
      for (const { role, api } of callers) {
        const { status } = await api.call(method, path);
        expect([route, status]).not.toEqual([route, 500]);
        if (status !== 401 && status !== 403) admitted.push(role);
      }
      const anonymous = await fetch(`${world.api.url}/api/v1${path}`, { method });
      const wrong = await new Api(world.api.url, 'pt_wrong').call(method, path);
      expect([route, admitted, anonymous.status, wrong.status]).toEqual([route, roles, 401, 401]);
    }
  });
});

describe('a token', () => {
  it('is stored only as a hash', async () => {
    const { token } = await issue('viewer');
    const stored = JSON.stringify([
      await world.sql('SELECT * FROM token'),
      await world.sql('SELECT entry FROM audit_entry'),
      await world.api.items('/tokens'),
    ]);
    expect(stored).toContain('viewer');
    for (const secret of [token, ADMIN_TOKEN]) expect(stored).not.toContain(secret);
  });

  it('stops working when it is revoked, and its name is not given out again', async () => {
    const { name, api } = await issue('admin');
    expect(await api.get('/whoami')).toEqual({ name, role: 'admin' });
    await world.api.ok('DELETE', `/tokens/${name}`);
    expect(await api.call('GET', '/whoami')).toMatchObject({
      status: 401,
      body: { detail: 'The token has been revoked.' },
    });
    expect((await world.api.call('POST', '/tokens', { name, role: 'viewer' })).status).toBe(409);
  });

  it('expires', async () => {
    const { api } = await issue('viewer', { expiresAt: world.in(1) });
    expect((await api.call('GET', '/whoami')).status).toBe(200);
    await world.goTo(world.in(1));
    expect((await api.call('GET', '/whoami')).status).toBe(401);
  });

  it('from the environment is replaced by a new value', async () => {
    await world.restart(ROLE_NAMES, { PATCHTIDE_ADMIN_TOKEN: 'rotated' });
    expect((await world.api.call('GET', '/whoami')).status).toBe(401);
    expect(await new Api(world.api.url, 'rotated').get('/whoami')).toEqual({
      name: 'admin-2',
      role: 'admin',
    });
  });

  it('from the environment or the file works only while that is where the server takes it from', async () => {
    const statusFor = async (token: string) =>
      (await new Api(world.api.url, token).call('GET', '/whoami')).status;
    await world.restart(['api'], { PATCHTIDE_ADMIN_TOKEN: undefined });
    const kept = readFileSync(world.home.file('admin-token'), 'utf8').trim();
    expect([await statusFor('rotated'), await statusFor(kept)]).toEqual([401, 200]);
    await world.restart(['api'], { PATCHTIDE_ADMIN_TOKEN: 'rotated' });
    expect([await statusFor('rotated'), await statusFor(kept)]).toEqual([200, 401]);
  });
});
