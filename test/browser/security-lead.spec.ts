// "What should a cycle cost us, and what follows from that?"
import { Api } from '../support/api.js';
import { RunningService } from '../support/running-service.js';
import { AlmaLinux } from './support/almalinux.js';
import { expectText, Visitor } from './support/visitor.js';

const world = RunningService.forSuite();
const alma = AlmaLinux.forSuite(world, '2024-06-03T12:00:00.000Z');
const visitor = Visitor.forSuite(world);

it('tries costs, is warned of a cycle, saves with a reason and restores', async () => {
  const group = await alma.group({ since: world.in(-7), costs: { setup: 9000, disruption: 900 } });
  const lead = await visitor.arrive('admin', `${group.path}/tuning`);
  const [plan, boundary, backtest] = [
    visitor.card('The plan'),
    visitor.card('Time against total'),
    visitor.card(/^Backtest/),
  ];
  await expectText(boundary, 'So a calendar beats');
  await expectText(backtest, 'Perfect hindsight');
  expect(await visitor.card('The policies side by side').getByRole('row').count()).toBe(6);
  expect(await visitor.card('Cost curves').locator('path.recharts-line-curve').count()).toBe(4);
  await visitor.expectSound();

  const change = { costs: { setup: 20, disruption: 1 } };
  await visitor.field('Setup cost').fill('20');
  await visitor.field('Disruption cost').fill('1');
  await expectText(boundary, 'A disruption costs this group 1, not above');
  await expectText(plan, 'Saving this starts a cycle now');
  const { hindsight } = await world.api.post(`${group.path}/backtest`, { change });
  await expectText(visitor.row('Perfect hindsight'), Math.round(hindsight.cost).toLocaleString('en-US'));
  await visitor.button('Review and save').click();
  await visitor.button('Save and start a cycle').waitFor();
  await visitor.expectSound();
  await visitor.confirm('Cancel');
  await visitor.button('Discard').click();
  expect([await visitor.field('Setup cost').inputValue(), await group.cycles()]).toEqual(['9000', []]);

  await visitor.tabTo(visitor.field('Slide the setup cost'));
  await visitor.page.keyboard.press('ArrowRight');
  await visitor.field('Critical').fill('200');
  await visitor.field('Runs cycles by').selectOption('time');
  await expectText(plan, /Patch every [\d.]+ days\./);
  await visitor.button('Review and save').click();
  await expectText(visitor.dialog, /costs\.setup900010100.*policy\.kindhybridtime.*weights\.critical125200/);
  await visitor.button('Save').click();
  await visitor.dialog.locator('input:user-invalid').waitFor();
  await visitor.confirm('Save', { Reason: 'After the review' });
  expect((await world.api.items(`${group.path}/versions`))[0]).toMatchObject({
    version: 2,
    actor: lead,
    reason: 'After the review',
    settings: { costs: { setup: 10_100, disruption: 900 }, policy: { kind: 'time' } },
  });

  await visitor.openTab('Versions');
  await expectText(visitor.card('Version 2'), /After the review.*weights\.critical125200/);
  await visitor.expectSound();
  await visitor.button('Restore').click();
  await expectText(visitor.dialog, 'weights.critical200125');
  await visitor.confirm('Restore', { Reason: 'Too eager' });
  await visitor.card('Version 3').waitFor();
  const [restored, , first] = await world.api.items(`${group.path}/versions`);
  expect(restored.settings).toEqual(first.settings);
});

it('sets the rules without the CLI, and keeps what a colleague saved meanwhile', async () => {
  const group = await alma.group({ soakHours: 5, deadlines: { days: { low: 90 } } });
  await visitor.arrive('admin', `${group.path}/settings`);
  await visitor.button('Add a window').click();
  await visitor.field('Sun').check();
  await visitor.field('Time zone').selectOption('Europe/London');
  await visitor.button('Add a freeze').click();
  await visitor.field('Packages').pressSequentially('kernel*, openssl');
  await visitor.field('Deadline preset').selectOption('cyber-essentials');
  await visitor.field('Days for low').fill('');
  await visitor.field('Cycles that need approval').selectOption('always');
  await visitor.field('Executor').selectOption('record');
  await visitor.field('Batch size').pressSequentially('25%');
  await visitor.expectSound();

  // An emptied number must not be saved as "back to the default".
  await visitor.field('Hours that a fresh patch soaks').fill('');
  await expectText(visitor.card('Unsaved changes'), 'A number is missing');
  expect(await visitor.button('Review and save').count()).toBe(0);
  await visitor.field('Hours that a fresh patch soaks').fill('5');

  await group.change({ soakHours: 48 });
  await visitor.openTab('Tuning');
  await visitor.field('Severity model').selectOption('cvss');
  visitor.page.once('dialog', (question) => void question.dismiss());
  await visitor.link('Feeds').click();
  await visitor.button('Review and save').click();
  await visitor.confirm('Save', { Reason: 'Going live' });

  const saved = await world.api.get(group.path);
  expect(saved).toMatchObject({
    version: 3,
    soakHours: 48,
    windows: [{ days: ['saturday', 'sunday'], start: '22:00', timeZone: 'Europe/London' }],
    freezes: [{ from: '2024-06-04T00:00:00.000Z' }],
    filters: { packages: ['kernel*', 'openssl'] },
    deadlines: { preset: 'cyber-essentials' },
    approval: { mode: 'always' },
    executor: 'record',
    rollout: { batch: '25%' },
    severity: { model: 'cvss' },
  });
  expect(saved.deadlines.days?.low).toBeUndefined();
});

it('issues a token and revokes it', async () => {
  await visitor.arrive('admin', '/tokens');
  await visitor.button('New token').click();
  await visitor.confirm('Create', { Name: 'outside-auditor' });
  const holder = new Api(world.api.url, await visitor.field('Secret').inputValue());
  expect(await holder.get('/whoami')).toEqual({ name: 'outside-auditor', role: 'viewer' });
  await visitor.expectSound();

  await visitor.button('Revoke', visitor.row('outside-auditor')).click();
  await visitor.confirm('Revoke');
  await expectText(visitor.row('outside-auditor'), 'revoked');
  expect((await holder.call('GET', '/whoami')).status).toBe(401);
});
