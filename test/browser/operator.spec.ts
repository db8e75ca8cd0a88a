// "When is the next cycle, and why?"
import { mkdirSync, writeFileSync } from 'node:fs';
import { RunningService } from '../support/running-service.js';
import { AlmaLinux } from './support/almalinux.js';
import { expectText, Visitor } from './support/visitor.js';

const world = RunningService.forSuite();
const alma = AlmaLinux.forSuite(world, '2025-03-03T12:00:00.000Z');
const visitor = Visitor.forSuite(world);

it('sees a release arrive, reads the plan, excludes, pauses, runs now and reports', async () => {
  const { page } = visitor;
  const group = await alma.group({
    since: world.in(0),
    windows: [{ days: ['saturday'], start: '22:00', durationMinutes: 240, timeZone: 'UTC' }],
    deadlines: { days: { high: 60 } },
    policy: { thresholds: { days: 26, severity: 600 } },
  });
  const operator = await visitor.arrive('operator', '/');
  const tile = page.getByRole('article', { name: group.name });
  await expectText(tile, 'Nothing is pending');

  const release = alma.between(world.in(0), world.in(14));
  await alma.releaseUntil(world.in(14));
  await expectText(tile, `${release.length} advisories are pending`);
  await expectText(tile, /Next cycle in 12\.4 days: planned date/);
  const { cumulativeSeverity } = await group.status();
  expect(await tile.getByRole('meter', { name: 'Severity' }).getAttribute('aria-valuetext')).toBe(
    `${cumulativeSeverity} of 600`,
  );

  await visitor.link(group.name).click();
  await expectText(visitor.card('What happens next'), 'planned for 29 Mar 2025, 22:00 UTC');
  const chart = visitor.card('Cumulative severity');
  await expectText(chart, /Threshold.*Planned date.*Window/);
  expect(await chart.locator('.recharts-reference-area').count()).toBe(4);
  const { id } = release.find(({ summary }) => summary.startsWith('Important'));
  await expectText(visitor.row(id), /25high, by the vendor's rating Important/);
  await visitor.expectSound();

  await visitor.button('Exclude', visitor.row(id)).click();
  await visitor.expectSound();
  await visitor.confirm('Exclude', { Reason: 'Breaks our driver' });
  await expectText(visitor.card('What happens next'), `cumulative severity of ${cumulativeSeverity - 25}`);
  await visitor.button('Excluded 1').click();
  await expectText(visitor.row(id), `Breaks our driver${operator}`);

  await visitor.button('Pause').click();
  await visitor.confirm('Pause', { Reason: 'Stocktaking' });
  await world.decided();
  await visitor.link('Overview').first().click();
  await expectText(visitor.card('Needs attention'), 'deadline at risk');
  await visitor.expectSound();
  await visitor.link(`Review group ${group.name}`).click();
  await visitor.button('Resume').click();
  await visitor.confirm('Resume');

  await visitor.button('Run now').click();
  await visitor.confirm('Run now');
  await visitor.button('Report outcome').click();
  await visitor.confirm('Report', { Note: 'Change 4711' });
  await expectText(visitor.card('Why it opened'), `Reported by ${operator}: Change 4711`);
  expect(await group.cycles()).toMatchObject([{ state: 'succeeded', advisoryCount: release.length - 1 }]);
  await visitor.link(group.name).click();
  await expectText(chart, /1 cycle since.*Other cycle/);
});

it('rejects a cycle, retries it, approves by keyboard and follows the rollout live', async () => {
  const { page } = visitor;
  const rollout = { hosts: ['web-1', 'web-2', 'web-3'], canary: 1 };
  const group = await alma.group({
    since: world.in(-7),
    executor: 'gated',
    approval: { mode: 'unplanned' },
    rollout,
  });
  const { id } = await world.api.post(`${group.path}/cycles`);
  const operator = await visitor.arrive('operator', '/');
  await visitor.link(`Review cycle ${id}`).click();
  await visitor.button('Reject').click();
  await visitor.confirm('Reject', { Reason: 'Not today' });
  await visitor.button('Retry').click();
  await visitor.confirm('Retry');
  await expectText(page.getByRole('heading', { level: 1 }), `Cycle ${Number(id) + 1}`);

  await page.reload();
  await visitor.tabTo(visitor.link('Skip to content'));
  await page.keyboard.press('Enter');
  await visitor.tabTo(visitor.button('Approve'));
  await page.keyboard.press('Enter');
  await visitor.dialog.waitFor();
  await page.keyboard.press('Escape');
  await visitor.button('Approve').and(page.locator(':focus')).waitFor();
  await page.keyboard.press('Space');
  await visitor.dialog.waitFor();
  await page.keyboard.type('Agreed with the shop');
  await page.keyboard.press('Enter');

  await expectText(visitor.card('Live output'), 'working');
  await expectText(visitor.card('Rollout rings'), '0 of 3 hosts done, in 2 batches');
  await expectText(visitor.row('web-1'), 'running');
  await visitor.expectSound();
  world.home.openGate(group);
  await expectText(visitor.card('Rollout rings'), '3 of 3 hosts done');
  expect(await group.audit('cycle.approved')).toMatchObject([
    { actor: operator, message: expect.stringContaining('Agreed with the shop') },
  ]);

  await visitor.link('Cycles').first().click();
  await expectText(visitor.row(`Cycle ${id}`), 'rejected');
  await visitor.expectSound();
});

it('finds a failing feed, syncs it again and sees what was set aside', async () => {
  const folder = world.home.file('mirror');
  world.home.declare({ folders: { mirror: folder } });
  await world.api.post('/feeds', { name: 'mirror', kind: 'folder', folder: 'mirror' });
  await visitor.arrive('operator', '/feeds');
  await expectText(visitor.row('mirror'), /does not exist.*failing/);
  await visitor.expectSound();

  const [document] = alma.documents;
  mkdirSync(folder);
  writeFileSync(`${folder}/whole.json`, JSON.stringify(document));
  writeFileSync(`${folder}/cut.json`, JSON.stringify(document).slice(0, 200));
  await visitor.link('mirror').click();
  await visitor.card('Source').waitFor();
  await visitor.button('Sync now').click();
  await expectText(visitor.card('Set aside (1)'), /cut\.json.*cut short/);
  await expectText(visitor.card('Advisories (1)'), document.id);
  await visitor.expectSound();
});
