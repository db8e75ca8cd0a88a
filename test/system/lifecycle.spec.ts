import { readFileSync, statSync } from 'node:fs';
import { isAlive } from '../support/liveness.js';
import { critical, OwnHome } from '../support/own-home.js';
import { patchtide } from '../support/processes.js';
import { eventually } from '../support/waiting.js';

const own = new OwnHome();

it('starts from nothing, fires on its own timer, and stops everything at Ctrl-C', async () => {
  const program = await own.serve([], { PATCHTIDE_ADMIN_TOKEN: undefined });
  const token = readFileSync(own.home.file('admin-token'), 'utf8').trim();
  expect(statSync(own.home.file('admin-token')).mode & 0o777).toBe(0o600);
  expect(program.stdout).toMatch(/listening on http:\/\/127\.0\.0\.1:\d+\n[^]*Next/);

  const api = program.api(token);
  const feed = await api.feed();
  await api.upload(feed, critical(1));
  const group = await api.group({
    feeds: [feed],
    executor: 'record',
    policy: { thresholds: { days: 1 / 86_400 } },
  });
  expect(await group.cycleIn('succeeded')).toMatchObject({ trigger: 'time' });
  expect((await patchtide(['status'], { PATCHTIDE_HOME: own.home.path })).stdout).toContain(group.name);

  const postgres = own.postgresPid();
  expect(await program.pressCtrlC()).toBe(0);
  await eventually('PostgreSQL to be gone', () => !isAlive(postgres));
  expect(() => process.kill(-program.child.pid!, 0)).toThrow('ESRCH');
  expect(program.stderr).not.toMatch(/"level":[45]0/);
  expect(program.stdout + program.stderr).not.toContain(token);

  const second = await own.serve([], { PATCHTIDE_ADMIN_TOKEN: undefined });
  expect(await second.api(token).items('/groups')).toHaveLength(1);
  expect(own.home.runs(group)).toHaveLength(1);
});

it('refuses a taken port or a bad host file before it touches anything', async () => {
  const { port } = new URL((await own.serve(['--role', 'api'])).api().url);
  const clash = await patchtide(['serve'], own.environment({ PATCHTIDE_PORT: port }));
  expect(clash).toMatchObject({ code: 1, stderr: expect.stringContaining(`Port ${port} is in use`) });

  own.home.declare({ executors: { web: { kind: 'command', run: 'patch --yes' } } });
  const invalid = await patchtide(['serve'], own.environment());
  expect(invalid).toMatchObject({
    code: 1,
    stderr: expect.stringContaining('executors.web.run: must be a list'),
  });
});
