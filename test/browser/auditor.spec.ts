// "Why did this wait 19 days?"
import { parse } from 'csv-parse/sync';
import type { GroupHandle } from '../support/api.js';
import { patchtide } from '../support/processes.js';
import { RunningService } from '../support/running-service.js';
import { AlmaLinux } from './support/almalinux.js';
import { expectText, Visitor } from './support/visitor.js';

const world = RunningService.forSuite();
const alma = AlmaLinux.forSuite(world, '2023-02-01T00:00:00.000Z');
const visitor = Visitor.forSuite(world);

let group: GroupHandle;
let advisory: string;

// The group plans for 12 days after a release, and its approval then takes a week more.
beforeAll(async () => {
  const namesOf = (document: any) => document.affected.map((entry: any) => entry.package.name);
  const known = new Set(alma.between('', world.in(0)).flatMap(namesOf));
  const document = alma.between(world.in(0), world.in(90)).find((one) => !known.has(namesOf(one)[0]));
  const [
    {
      package: { name },
      ranges,
    },
  ] = document.affected;
  const report = (version: string) => group.report('db-1', `${name}-${version}.x86_64\n`, 'almalinux:9');
  advisory = document.id;

  await alma.releaseUntil(new Date(document.published).toISOString());
  const policy = { kind: 'time', thresholds: { days: 12 } };
  group = await alma.group({ policy, executor: 'record', approval: { mode: 'always', leadHours: 0 } });
  await group.change({
    deadlines: { days: { low: 14, medium: 14, high: 14, critical: 14 } },
    reason: '=1+1 is our rule',
  });
  await report('0.0.1-1.el9');
  await world.decided();
  await alma.releaseUntil(world.in(12));
  await alma.releaseUntil(world.in(7));
  await world.api.post(`/cycles/${(await group.cycleIn('proposed')).id}/approve`);
  await group.cycleIn('succeeded');
  await report(ranges[0].events[1].fixed);
  await world.decided();
  await world.ask('sign');
});

it('goes from a missed deadline to its story, and to the numbers of the decision', async () => {
  const { page } = visitor;
  await visitor.arrive('viewer', '/compliance');
  await visitor.field('Deadline').selectOption('missed');
  await visitor.button('Apply').click();
  await expectText(visitor.row(advisory), /19 days.*missed/);
  await visitor.expectSound();
  expect((await visitor.download('Export CSV')).content).toContain(advisory);

  await visitor.link(advisory).click();
  await expectText(
    visitor.card('Where the time went'),
    /after 19 days.*No cycle was due: 12 days.*Approval: 7 days/,
  );
  await expectText(visitor.card('Step by step'), /The vendor published it.*approved.*inventories confirm/);
  await visitor.expectSound();

  await page.getByRole('listitem').filter({ hasText: 'A cycle is due' }).getByRole('link').click();
  await expectText(
    visitor.card("The decision's numbers"),
    /comes out the same.*12 of 12 days.*Setup 4,000, disruption 400/,
  );
  await visitor.expectSound();

  await visitor.link(group.name).click();
  await visitor.openTab('Hosts');
  await expectText(visitor.row('db-1'), 'almalinux:9');
  await visitor.expectSound();
  await visitor.link('db-1').click();
  await visitor.card('Packages (1)').waitFor();
  await visitor.expectSound();
});

it('searches the log, sees a change before and after, and exports what matches', async () => {
  const { page } = visitor;
  await visitor.arrive('viewer', '/audit');
  await visitor.field('Advisory').fill(advisory);
  await page.keyboard.press('Enter');
  await visitor.link(advisory).waitFor();
  await visitor.expectSound();
  await page.goBack();
  await visitor.link(advisory).waitFor({ state: 'detached' });
  expect(await visitor.field('Advisory').inputValue()).toBe('');

  await visitor.field('Words').fill('rule');
  await visitor.field('Kind').selectOption('group.updated');
  await visitor.button('Apply').click();
  await page.waitForURL(/kind=/);
  await page.reload();
  await visitor.row('is our rule').waitFor();
  const rows = parse<any>((await visitor.download('CSV')).content, { columns: true, bom: true });
  expect(rows).toMatchObject([{ kind: 'group.updated', group: group.name }]);

  await visitor.row('is our rule').getByRole('link', { name: '#' }).click();
  await expectText(visitor.card('Before and after'), 'deadlines.days.highnot set14');
  await visitor.expectSound();
});

it('verifies the log here and offline, and is told once it has been tampered with', async () => {
  await visitor.arrive('viewer', '/audit');
  const verification = visitor.card('Verification');
  await visitor.button('Verify now').click();
  await expectText(verification, /The log verified.*decisions made again/);

  await verification.getByText(/^Checkpoint \d+ signs/).click();
  const [key, checkpoint, log] = [
    await visitor.download('public key'),
    await visitor.download('latest checkpoint'),
    await visitor.download('JSON Lines'),
  ];
  const offline = await patchtide(
    ['audit', 'verify', log.path, '--key', key.path, '--checkpoint', checkpoint.path, '--json'],
    {},
  );
  expect(JSON.parse(offline.stdout)).toMatchObject({
    valid: true,
    signed: { checkpoint: expect.any(Number) },
  });

  await world.sql(
    `ALTER TABLE audit_entry DISABLE TRIGGER USER; UPDATE audit_entry SET actor = 'nobody' WHERE seq = 3`,
  );
  await visitor.button('Verify now').click();
  await expectText(verification, 'The log does not verify. Entry 3');
  await visitor.expectSound();
});
