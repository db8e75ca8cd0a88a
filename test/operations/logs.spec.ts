import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { text } from 'node:stream/consumers';
import { createDatabase, query } from '../support/database.js';
import { installations, scratchFolder } from '../support/installations.js';
import { critical } from '../support/own-home.js';
import { startRedis } from '../support/redis-server.js';
import { eventually } from '../support/waiting.js';

const install = installations();
const folder = scratchFolder();

const SECRETS = {
  admin: 'secret-of-the-admin',
  redis: 'secret-of-redis',
  chat: 'secret-of-the-chat',
  feed: 'secret-of-the-feed',
  query: 'secret-in-a-query',
  header: 'secret-in-a-header',
  variable: 'secret-in-a-variable',
  signing: Buffer.from('secret-that-signs-webhooks').toString('base64'),
};

// Refuses everything, and quotes the request in every place that an error message might pick up.
const callbackTokens: string[] = [];
const echo = createServer((request, response) => {
  void text(request).then((body) => {
    const token = /"token":"([^"]+)"/.exec(body)?.[1];
    if (token) callbackTokens.push(token);
    const quoted = [request.url, request.headers['x-key'], token].join(' ');
    response.writeHead(403, quoted).end(quoted);
  });
});
afterAll(() => echo.close());

it('are JSON Lines that show no secret, whatever fails', async () => {
  await once(echo.listen(0, '127.0.0.1'), 'listening');
  const origin = `http://127.0.0.1:${(echo.address() as AddressInfo).port}`;
  const redis = await startRedis(folder, ['--requirepass', SECRETS.redis]);
  const databaseUrl = await createDatabase();
  const installation = install({
    PATCHTIDE_ADMIN_TOKEN: SECRETS.admin,
    DATABASE_URL: databaseUrl,
    REDIS_URL: `redis://:${SECRETS.redis}@127.0.0.1:${redis.port}`,
  });
  installation.home.declare({
    executors: {
      hook: {
        kind: 'webhook',
        url: origin,
        secret: `whsec_${SECRETS.signing}`,
        headers: { 'x-key': SECRETS.header },
      },
      talker: {
        kind: 'command',
        run: ['/bin/sh', '-c', 'echo "$KEY" >&2; exit 1'],
        env: { KEY: SECRETS.variable },
      },
    },
    channels: { chat: { kind: 'slack', url: `${origin}/hooks/${SECRETS.chat}` } },
    credentials: { vendor: { origin, headers: { 'x-key': SECRETS.feed } } },
    network: { allowHosts: ['127.0.0.1'] },
  });

  try {
    const program = await installation.serve();
    const logged = (message: string) =>
      eventually(message, () => program.stderr.includes(`"msg":"${message}"`));
    const api = program.api(SECRETS.admin);
    const { token } = await api.post('/tokens', { name: 'calendar', role: 'calendar' });
    const url = `${origin}/feed.json?key=${SECRETS.query}`;
    await api.post('/feeds', { name: 'polled', kind: 'url', url, credential: 'vendor' });
    for (const executor of ['hook', 'talker']) {
      const group = await api.group({ executor, notifications: { channels: ['chat'] } });
      await group.upload(critical(1));
      await api.post(`${group.path}/cycles`);
      await group.cycleIn('failed');
    }
    await Promise.all(['feed failed', 'cycle did not succeed', 'notification not delivered'].map(logged));
    await eventually('a checkpoint', async () => (await api.get('/audit/verification')).checkpoint);

    await redis.stop();
    await query(databaseUrl, 'ALTER TABLE token RENAME TO broken');
    expect((await fetch(`${api.url}/api/v1/groups/any/calendar.ics?token=${token}`)).status).toBe(500);
    await Promise.all(['request failed', 'queue error'].map(logged));

    for (const line of program.stderr.split('\n').slice(0, -1)) {
      expect(JSON.parse(line)).toMatchObject({
        level: expect.any(Number),
        time: expect.any(String),
        msg: expect.any(String),
      });
    }
    const key = readFileSync(installation.home.file('audit-key.pem'), 'utf8').split('\n')[1];
    const secrets = [...Object.values(SECRETS), new URL(databaseUrl).password, token, key, ...callbackTokens];
    expect(callbackTokens).toHaveLength(1);
    expect(secrets.filter((secret) => (program.stdout + program.stderr).includes(secret))).toEqual([]);
  } finally {
    await redis.stop();
  }
});
