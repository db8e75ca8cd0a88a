import { once } from 'node:events';
import { type IncomingMessage, request } from 'node:http';
import { json } from 'node:stream/consumers';
import { ADMIN_TOKEN, Api } from '../support/api.js';
import { RunningService } from '../support/running-service.js';

const PER_MINUTE = 20;
const world = RunningService.forSuite({ PATCHTIDE_REQUESTS_PER_MINUTE: String(PER_MINUTE) });

async function statusesOf(count: number, call: (number: number) => Promise<{ status: number }>) {
  const statuses = [];
  for (let number = 0; number < count; number++) statuses.push((await call(number)).status);
  return statuses;
}

it.each([
  ['a JSON body', '/groups', 2 ** 20 + 1, '1 MB'],
  ['an upload', '/feeds/any/documents', 512 * 2 ** 20 + 1, '512 MB'],
])('refuses %s by its stated length, before a byte of it is sent', async (_, path, length, limit) => {
  const headers = { authorization: `Bearer ${ADMIN_TOKEN}`, 'content-length': length };
  const sending = request(`${world.api.url}/api/v1${path}`, { method: 'POST', headers });
  sending.flushHeaders();
  const [answer] = (await once(sending, 'response')) as [IncomingMessage];
  expect(await json(answer)).toMatchObject({ status: 413, detail: expect.stringContaining(limit) });
  sending.destroy();
});

it('limits each token on its own, and all that have none by their address', async () => {
  const { token } = await world.api.post('/tokens', { name: 'busy', role: 'viewer' });
  const busy = new Api(world.api.url, token);
  // The first request counts against the address, since the token is not yet known to be good.
  expect(await statusesOf(PER_MINUTE + 2, () => busy.call('GET', '/whoami'))).toEqual([
    ...Array(PER_MINUTE + 1).fill(200),
    429,
  ]);
  const refusal = await busy.call('POST', '/costs/implied', 'not even JSON');
  expect(refusal.body).toMatchObject({
    status: 429,
    detail: expect.stringContaining('20 requests in a minute'),
  });
  expect(Number(refusal.headers.get('retry-after'))).toBeGreaterThan(0);

  const mistyped = await statusesOf(PER_MINUTE, (n) =>
    new Api(world.api.url, `wrong-${n}`).call('GET', '/whoami'),
  );
  expect([mistyped[0], mistyped.at(-1)]).toEqual([401, 429]);
  expect((await world.api.call('GET', '/whoami')).status).toBe(200);
  expect((await fetch(`${world.api.url}/readyz`)).status).toBe(200);
});
