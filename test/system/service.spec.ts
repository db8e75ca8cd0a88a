// The whole path with real package tools, confined to scratch roots.
import { affected, osv } from '../support/osv.js';
import { RunningService } from '../support/running-service.js';
import { ansibleExecutor, aptHost, dnfHost, scratchFolder } from './support/index.js';

const world = RunningService.forSuite();
const folder = scratchFolder();

type Host = ReturnType<typeof aptHost> | ReturnType<typeof dnfHost>;

function withOldPackages(build: typeof aptHost | typeof dnfHost, name: string) {
  const host = build(folder, name);
  for (const dummy of ['dummy-tls', 'dummy-bystander']) {
    host.install(dummy, '1.0-1');
    host.publish(dummy, '1.0-2');
  }
  return host;
}

/** A group that one advisory fires. */
async function groupOf(hosts: Host[], executor: object, settings = {}) {
  world.home.declare({}, { real: executor });
  const group = await world.api.group({ executor: 'real', weights: { critical: 1000 }, ...settings });
  for (const host of hosts) await group.report(host.name, host.inventory(), host.os);
  const entries = [affected(hosts[0]!.ecosystem, 'dummy-tls', '1.0-2')];
  await group.upload(osv('DUMMY-1', world.in(0), 'CRITICAL', { affected: entries }));
  return group;
}

const versionsOn = (hosts: Host[]) => hosts.map((host) => host.versionOf('dummy-tls'));

it.each([
  ['apt', aptHost],
  ['dnf', dnfHost],
])('fires, upgrades with real %s, reads the new inventory and returns S_k to zero', async (name, build) => {
  const host = withOldPackages(build, `${name}-host`);
  const group = await groupOf([host], host.executor);
  expect(await world.settled(group)).toEqual(['severity succeeded']);
  expect(await group.cycles()).toMatchObject([{ cumulativeSeverity: 1000, verification: 'verified' }]);
  expect([host.versionOf('dummy-tls'), host.versionOf('dummy-bystander')]).toEqual(['1.0-2', '1.0-1']);
  expect((await group.status()).cumulativeSeverity).toBe(0);
});

it('reports an apt run that exits 0 but leaves a held package as it was', async () => {
  const host = withOldPackages(aptHost, 'held-host');
  host.hold('dummy-tls');
  const group = await groupOf([host], host.executor);
  expect(await world.settled(group)).toEqual(['severity failed']);
  expect((await group.cycles())[0].outcome).toContain('nothing was fixed: held-host');
  expect((await group.status()).cumulativeSeverity).toBe(1000);
});

it('stops a real Ansible rollout at a failing canary, and finishes it once that host is gone', async () => {
  const hosts = ['broken', 'web-1', 'web-2'].map((name) => withOldPackages(aptHost, name));
  hosts[0]!.breakRepository();
  const group = await groupOf(hosts, ansibleExecutor(folder, hosts), { rollout: { canary: 1 } });
  const { id, outcome } = await group.cycleIn('failed');
  expect(outcome).toContain('the canary broken failed');
  expect(versionsOn(hosts)).toEqual(['1.0-1', '1.0-1', '1.0-1']);

  await world.api.ok('DELETE', `${group.path}/hosts/broken`);
  await world.api.post(`/cycles/${id}/retry`);
  expect(await group.cycleIn('succeeded')).toMatchObject({ verification: 'verified' });
  expect(versionsOn(hosts)).toEqual(['1.0-1', '1.0-2', '1.0-2']);
  expect((await group.status()).cumulativeSeverity).toBe(0);
});
