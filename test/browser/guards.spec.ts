import { RunningService } from '../support/running-service.js';
import { expectText, Visitor } from './support/visitor.js';

const world = RunningService.forSuite();
const visitor = Visitor.forSuite(world);

it('shows markup and links from a feed as text', async () => {
  const { page } = visitor;
  const id = `../<b>A</b>?#%2F${'x'.repeat(80)}`;
  const title = `<img src=x onerror="console.error('ran')"><a href="javascript:console.error('ran')">go</a>`;
  const group = await world.api.group();
  await group.upload([
    { id, title, published: world.in(0), severity: 'low', url: 'https://vendor.invalid/a' },
    { id: 'B-1', title, published: world.in(0), severity: 'low', url: "javascript:console.error('ran')" },
  ]);
  const { id: cycle } = await world.api.post(`${group.path}/cycles`, { reason: title });
  const expectInert = async () => {
    await expectText(page.getByRole('main'), title);
    expect(await page.locator('main :is(img, b, script, a:not([href^="/"]):not([download]))').count()).toBe(
      0,
    );
  };

  await visitor.arrive('viewer', `/feeds/${group.feed}`);
  await expectInert();
  for (const path of [
    `/cycles/${cycle}`,
    `/audit?cycle=${cycle}`,
    `${group.path}/story?advisory=B-1`,
    group.path,
  ]) {
    await page.goto(path);
    await expectInert();
  }
  await visitor.expectSound();
  await visitor.link(id).click();
  await expectText(visitor.card('The advisory'), 'https://vendor.invalid/a');
  await expectInert();
  await visitor.expectSound();
});

it.each([
  ['viewer', []],
  ['operator', ['Pause', 'Run now', 'Exclude', 'Upload']],
  [
    'admin',
    [
      'Tokens',
      'New group',
      'Pause',
      'Run now',
      'Exclude',
      'Review and save',
      'Restore',
      'New feed',
      'Upload',
    ],
  ],
])('offers the role %s only what it may do', async (role, expected) => {
  const { page } = visitor;
  const group = await world.api.group();
  await group.upload(world.advisories(1, 'low'));
  await group.change({ soakHours: 0, costs: { setup: 5000 } });
  const offered: string[] = [];
  const note = async (...names: string[]) => {
    for (const name of names)
      if ((await visitor.button(name).or(visitor.link(name)).count()) > 0) offered.push(name);
  };

  await visitor.arrive(role, '/');
  await visitor.link(group.name).waitFor();
  await note('Tokens', 'New group');
  await visitor.link(group.name).click();
  await visitor.row('TEST').waitFor();
  await note('Pause', 'Run now', 'Exclude');
  await visitor.openTab('Settings');
  expect(await visitor.field('Executor').isEnabled()).toBe(role === 'admin');
  await visitor.openTab('Tuning');
  await visitor.field('Setup cost').fill('1234');
  await visitor.card('Unsaved changes').waitFor();
  await note('Review and save');
  await visitor.button('Discard').click();
  await visitor.openTab('Versions');
  await visitor.card('Version 1').waitFor();
  await note('Restore');
  await page.goto('/feeds');
  await visitor.link(group.feed).waitFor();
  await note('New feed', 'Upload');
  expect(offered).toEqual(expected);
});

it('turns pages, with each in the address', async () => {
  const { page } = visitor;
  const group = await world.api.group();
  await group.upload(world.advisories(60, 'low'));
  await visitor.arrive('viewer', group.path);
  const seen = new Set<string>();
  for (const number of [1, 2, 3]) {
    await expectText(visitor.card('Advisories'), `Page ${number}`);
    await visitor.row('TEST').first().waitFor();
    for (const id of await page.locator('td .id').allInnerTexts()) seen.add(id);
    if (number < 3) await visitor.button('Next').click();
  }
  expect([...seen].sort()).toEqual(await group.pendingIds());
  await page.reload();
  await visitor.button('Previous').click();
  await expectText(visitor.card('Advisories'), 'Page 2');
});

it('says that a token is wrong', async () => {
  const { page } = visitor;
  await page.goto('/sign-in');
  await visitor.field('Or paste a token').fill('mistyped');
  await page.keyboard.press('Enter');
  await expectText(page.getByRole('alert'), 'token');
  visitor.expectRefusals(401);
  await visitor.expectSound();
});

it('says what is wrong: an address, a lost server, an ended session', async () => {
  const { page } = visitor;
  const name = await visitor.arrive('viewer', '/no/such/page');
  await expectText(page.getByRole('main'), 'Nothing is at this address');
  await page.goto('/groups/missing');
  await expectText(page.getByRole('alert'), 'There is no group named missing');
  await visitor.expectSound();
  await visitor.link('Cycles').click();
  await visitor.card('Newest first').waitFor();
  visitor.expectRefusals(404);

  await page.route('**/api/v1/feeds?*', (route) =>
    route.fulfill({ status: 502, body: '<h1>Bad gateway</h1>' }),
  );
  await visitor.link('Feeds').click();
  await expectText(page.getByRole('alert'), 'The server answered 502');
  await page.unrouteAll();
  visitor.expectRefusals(502);

  await world.api.ok('DELETE', `/tokens/${name}`);
  await visitor.field('Or paste a token').waitFor();
  visitor.expectRefusals(401);
});

it('keeps a chosen theme, hides the session from scripts, and signs out', async () => {
  const { page } = visitor;
  const background = () => page.evaluate('getComputedStyle(document.body).backgroundColor');
  // This page reads nothing, so no request is under way when the session ends.
  await visitor.arrive('viewer', '/no/such/page');
  const light = await background();
  await page.emulateMedia({ colorScheme: 'dark' });
  const dark = await background();
  await page.emulateMedia({ colorScheme: 'light' });
  await visitor.field('Theme').selectOption('dark');
  await page.reload();
  await visitor.button('Sign out').waitFor();
  expect([dark === light, await background()]).toEqual([false, dark]);
  expect(await page.evaluate('[document.cookie, Object.keys(localStorage)]')).toEqual([
    '',
    ['patchtide-theme'],
  ]);

  await visitor.button('Sign out').click();
  await visitor.field('Or paste a token').waitFor();
  expect((await page.request.get('/api/v1/groups')).status()).toBe(401);
});

it('would notice faint text and a page that is too wide', async () => {
  await visitor.page.goto('/sign-in');
  await visitor.button('Sign in').waitFor();
  await visitor.page.evaluate(
    `Object.assign(document.querySelector('h1').style, { color: '#222', width: '600px' })`,
  );
  await expect(visitor.expectSound()).rejects.toThrow(/inDark.*color-contrast.*"spill": [1-9]/s);
});

it('leaves out a threshold that would flatten the staircase, and says so', async () => {
  const group = await world.api.group({ policy: { thresholds: { days: 14, severity: 50_000 } } });
  await group.upload(world.advisories(3, 'high'));
  await visitor.arrive('viewer', group.path);
  const chart = visitor.card('Cumulative severity');
  await expectText(chart, 'The threshold, 50,000, is far above this picture');
  await chart.locator('.recharts-area').waitFor({ state: 'attached' });
  expect(await chart.getByRole('application').textContent()).not.toMatch(/\dK/);
});
