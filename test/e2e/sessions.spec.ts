import { ADMIN_TOKEN, unique } from '../support/api.js';
import { RunningService } from '../support/running-service.js';

const world = RunningService.forSuite();
afterEach(() => world.sql('DELETE FROM sign_in_failure'));

async function send(method: string, path: string, headers: Record<string, string> = {}, body?: object) {
  const answer = await fetch(`${world.api.url}/api/v1${path}`, {
    method,
    headers,
    body: JSON.stringify(body),
  });
  return {
    status: answer.status,
    headers: answer.headers,
    body: JSON.parse((await answer.text()) || 'null'),
  };
}

async function signIn(body: object, headers = {}) {
  const answer = await send('POST', '/session', headers, body);
  const setCookie = answer.headers.get('set-cookie') ?? '';
  const cookie = { cookie: setCookie.split(';')[0]! };
  return { ...answer, setCookie, cookie, proven: { ...cookie, 'x-csrf-token': answer.body.csrfToken } };
}

const issue = (role: string) => world.api.post('/tokens', { name: unique(role), role });

describe('a session', () => {
  it('lives in a cookie that scripts and other sites cannot use, and is stored as a hash', async () => {
    const { setCookie, cookie, body } = await signIn({ token: ADMIN_TOKEN });
    expect(setCookie).toMatch(/^patchtide_\w{8}=pt_[\w-]+; Path=\/; HttpOnly; SameSite=Strict$/);
    expect((await send('GET', '/session', cookie)).body).toEqual({ session: body });
    expect((await send('GET', '/whoami', cookie)).body).toEqual({ name: 'admin', role: 'admin' });
    expect(JSON.stringify(await world.sql('SELECT * FROM session'))).not.toContain(
      cookie.cookie.split('=')[1],
    );
    expect((await world.api.get('/audit?kind=session.started')).items[0].actor).toBe('admin');
  });

  it('is Secure behind TLS', async () => {
    const { setCookie } = await signIn({ token: ADMIN_TOKEN }, { origin: 'https://patchtide.example.org' });
    expect(setCookie).toContain('; Secure');
  });

  it('changes nothing without its own CSRF token', async () => {
    const { cookie, proven } = await signIn({ token: ADMIN_TOKEN });
    const other = await signIn({ token: ADMIN_TOKEN });
    const create = async (headers: Record<string, string>) =>
      (await send('POST', '/feeds', headers, { name: unique('feed'), kind: 'push' })).status;
    expect(await create(cookie)).toBe(403);
    expect(await create({ ...other.proven, ...cookie })).toBe(403);
    expect((await send('DELETE', '/session', cookie)).status).toBe(403);
    expect(await create(proven)).toBe(201);
  });

  it('cannot be started from another site', async () => {
    const answer = await signIn({ token: ADMIN_TOKEN }, { 'sec-fetch-site': 'cross-site' });
    expect([answer.status, answer.setCookie]).toEqual([403, '']);
  });

  it("has its token's role, and is not for tokens that cannot read", async () => {
    const { body, proven } = await signIn({ token: (await issue('viewer')).token });
    expect(body.permissions).toEqual(['identify', 'subscribe', 'monitor', 'read']);
    expect((await send('POST', '/feeds', proven, { name: 'no', kind: 'push' })).status).toBe(403);
    expect((await signIn({ token: (await issue('uploader')).token })).status).toBe(403);
  });

  it.each<[string, (name: string, proven: Record<string, string>) => Promise<unknown>]>([
    ['signing out', (_name, proven) => send('DELETE', '/session', proven)],
    ['revoking its token', (name) => world.api.ok('DELETE', `/tokens/${name}`)],
    ['age', () => world.sql("UPDATE session SET expires_at = expires_at - interval '12 hours'")],
  ])('ends by %s', async (_cause, end) => {
    const { name, token } = await issue('operator');
    const { cookie, proven } = await signIn({ token });
    expect((await send('GET', '/groups', cookie)).status).toBe(200);
    await end(name, proven);
    expect((await send('GET', '/groups', cookie)).status).toBe(401);
    expect((await send('GET', '/session', cookie)).body).toEqual({ session: null });
  });
});

describe('a sign-in link', () => {
  it('works once, even in a race', async () => {
    const { code } = await world.api.post('/session/links');
    const answers = await Promise.all([1, 2, 3, 4].map(() => signIn({ code })));
    expect(answers.map(({ status }) => status).sort()).toEqual([201, 401, 401, 401]);
  });

  it('is no cookie or token, expires, and cannot be made by a session', async () => {
    const { cookie, proven } = await signIn({ token: ADMIN_TOKEN });
    const { code } = await world.api.post('/session/links');
    expect((await send('GET', '/whoami', { cookie: cookie.cookie.replace(/=.*/, `=${code}`) })).status).toBe(
      401,
    );
    expect((await signIn({ token: code })).status).toBe(401);
    await world.sql("UPDATE session SET expires_at = expires_at - interval '10 minutes'");
    expect((await signIn({ code })).status).toBe(401);
    expect((await send('POST', '/session/links', proven)).status).toBe(403);
  });
});

describe('failed sign-ins', () => {
  it('block the address after ten, even in parallel, until their time is over', async () => {
    const answers = await Promise.all(Array.from({ length: 14 }, () => signIn({ token: 'wrong' })));
    expect(answers.filter(({ status }) => status === 401)).toHaveLength(10);
    const refused = await signIn({ token: ADMIN_TOKEN });
    expect(refused.status).toBe(429);
    expect(Number(refused.headers.get('retry-after'))).toBeGreaterThan(600);
    expect((await world.api.get('/audit?kind=session.blocked')).items).toHaveLength(1);
    expect((await signIn({ code: (await world.api.post('/session/links')).code })).status).toBe(201);

    await world.sql("UPDATE sign_in_failure SET forgotten_at = forgotten_at - interval '15 minutes'");
    expect((await signIn({ token: ADMIN_TOKEN })).status).toBe(201);
  });

  it('are not forgiven by a success, which itself does not count', async () => {
    const statuses = [];
    for (let round = 0; round < 10; round++) {
      statuses.push((await signIn({ token: ADMIN_TOKEN })).status, (await signIn({ token: 'wrong' })).status);
    }
    expect(new Set(statuses)).toEqual(new Set([201, 401]));
    expect((await signIn({ token: 'wrong' })).status).toBe(429);
  });
});
