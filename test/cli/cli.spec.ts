import { mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { packagePath } from '#libs/config';
import { ADMIN_TOKEN, GroupHandle } from '../support/api.js';
import { dpkgStatus } from '../support/inventories.js';
import { affected, osv } from '../support/osv.js';
import { patchtide } from '../support/processes.js';
import { RunningService } from '../support/running-service.js';

const world = RunningService.forSuite();

function run(line: string, ...more: string[]) {
  return patchtide([...line.split(' '), ...more], {
    PATCHTIDE_HOME: world.home.path,
    PATCHTIDE_TOKEN: ADMIN_TOKEN,
  });
}

async function text(line: string, ...more: string[]) {
  const { code, stdout, stderr } = await run(line, ...more);
  if (code !== 0) throw new Error(`${line}: ${stderr}`);
  return stdout;
}

async function json(line: string, ...more: string[]) {
  return JSON.parse(await text(line, ...more, '--json'));
}

describe('policy', () => {
  const line = 'policy --setup-cost 4000 --disruption-cost 400 --arrivals-per-day 2 --mean-severity 20';

  it('prints the five side by side and names the winner', async () => {
    const { policies, winner } = await json(line);
    expect(winner).toBe('hybrid');
    expect(policies).toMatchObject({
      patch: { thresholds: { count: 30 } },
      time: { thresholds: { days: expect.closeTo(14.1421, 4) } },
      total: { thresholds: { severity: expect.closeTo(573.633, 3) } },
      emergency: { thresholds: { single: expect.closeTo(61.344, 3) } },
      hybrid: { costPerDay: expect.closeTo(565.139, 3), thresholds: { days: expect.closeTo(14.5009, 4) } },
    });
    expect(await text(line)).toMatch(/hybrid +565\.14 .*best.*after 14\.5 days/);
  });

  it.each([
    [line.replace('4000', '4,000'), 'without separators'],
    [line.replace('2 ', '0 '), '--arrivals-per-day must be'],
  ])('refuses %s', async (bad, cause) => {
    expect(await run(bad)).toMatchObject({ code: 1, stdout: '', stderr: expect.stringContaining(cause) });
  });
});

describe('inspect', () => {
  it('reads the example without a server', async () => {
    const { advisories, rejected } = await json('inspect', packagePath('examples', 'advisories.csv'));
    expect(rejected).toEqual([]);
    expect(advisories[0]).toMatchObject({
      id: 'EXAMPLE-2026-001',
      band: 'high',
      cvss: 7.5,
      withdrawn: false,
    });
  });

  it('keeps feed text from driving the terminal', async () => {
    const path = world.home.file('escape.json');
    writeFileSync(
      path,
      JSON.stringify(osv('ESC-1', world.in(0), 'LOW', { summary: 'a\u001B[2Jb\u009B2J\u202Ec' })),
    );
    const printed = await text('inspect', path);
    expect(printed).toContain('ESC-1');
    for (const character of '\u001B\u009B\u202E') expect(printed).not.toContain(character);
  });
});

it('takes a day of work from import to a pending list', async () => {
  const folder = world.home.file('release');
  mkdirSync(`${folder}/nested`, { recursive: true });
  writeFileSync(`${folder}/nested/a.json`, JSON.stringify(osv('DAY-1', world.in(0), 'CRITICAL')));
  writeFileSync(`${folder}/b.csv`, `id,published,severity\nDAY-2,${world.in(0)},high\n`);
  writeFileSync(`${folder}/bad.json`, '{');
  writeFileSync(`${folder}/stale.json`, JSON.stringify(osv('DAY-3', world.in(0), 'LOW')));
  writeFileSync(`${folder}/stale.json.sha256`, '0'.repeat(64));
  expect(await text('import --feed vendor', folder)).toMatch(
    /Created feed vendor[^]*stale\.json.*does not match[^]*bad\.json[^]*2 advisories added/,
  );
  expect(await json('import --feed vendor', folder)).toMatchObject({
    added: 0,
    unchanged: 2,
    rejectedCount: 2,
  });
  expect(await text('feeds')).toMatch(/vendor +push +ok +2 +0 +1/);
  expect(await text('feed rejected vendor')).toContain('bad.json');
  expect(await text('advisory show DAY-1')).toMatch(/npm +left-widget +1\.2\.3/);

  expect(
    await text('group add web --feed vendor --setup-cost 4000 --disruption-cost 400 --weight high=30'),
  ).toContain('cumulative severity of 155');
  await text('group exclude web DAY-2 --reason testing --until', world.in(5));
  expect((await json('group pending web')).items).toMatchObject([{ id: 'DAY-1' }]);
  await text('group include web DAY-2');
});

it('tunes that group and sees its cycle through', async () => {
  expect(await text('group set web --threshold severity=100 --dry-run')).toMatch(
    /starts a cycle at once[^]*Nothing was saved/,
  );
  expect(await text('group pause web --reason lunch')).toContain('Paused by admin');
  expect(await json('group set web --threshold severity=100 --weight high=auto')).toMatchObject({
    version: 2,
    weights: { high: 25 },
  });
  expect(await run('group set web --setup-cost 1 --if-version 1')).toMatchObject({
    code: 1,
    stderr: expect.stringContaining('version 2 is current'),
  });
  await text('group resume web');

  const { id } = await new GroupHandle(world.api, 'web', 'vendor').cycleIn('waiting');
  expect(await text('status')).toMatch(
    new RegExp(`web +in-cycle +hybrid +2 +150 +100[^]*cycle report ${id}`),
  );
  expect(await text(`cycle cancel ${id} --hold 2h`)).toContain('before 2030-03-10 14:00:00 UTC');
  const retried = await json(`cycle retry ${id}`);
  await new GroupHandle(world.api, 'web', 'vendor').cycleIn('waiting');
  expect(await text(`cycle show ${retried.id}`)).toMatch(/DAY-1 +2030-03-10 +critical +125 +left-widget/);
  expect(await text(`cycle report ${retried.id} succeeded`)).toContain('Nothing is pending');
  expect(await text('cycles web')).toMatch(/manual +succeeded[^]*severity +cancelled/);
});

it("reviews and verifies that day's audit log", async () => {
  expect(await text('audit --group web --kind decision.fire')).toContain('is above the threshold of 100');
  expect(await text('audit story web DAY-2')).toMatch(/was patched by cycle[^]*The vendor published it/);
  expect(await text('group restore web 1 --yes')).toContain('Saved as version');
  expect(await text('audit verify')).toContain('intact');
  const exported = world.home.file('audit.jsonl');
  const [key, checkpoint] = [world.home.file('held.pem'), world.home.file('held.json')];
  await world.setTime(world.in(1 / 24));
  await world.ask('sign');
  await Promise.all([
    text('audit key', key),
    text('audit checkpoint', checkpoint),
    text('audit export', exported),
  ]);
  const verify = ['audit', 'verify', exported, '--key', key, '--checkpoint', checkpoint, '--recompute'];
  expect(await patchtide(verify, {})).toMatchObject({
    code: 0,
    stdout: expect.stringMatching(/signs them all[^]*decisions came out the same/),
  });
  writeFileSync(exported, readFileSync(exported, 'utf8').replace(/.*\n$/, ''));
  expect(await patchtide(verify, {})).toMatchObject({
    code: 1,
    stdout: expect.stringContaining('is missing'),
  });
  writeFileSync(
    exported,
    readFileSync(exported, 'utf8').replace('Feed vendor was created', 'Feed other was created'),
  );
  expect(await patchtide(['audit', 'verify', exported], {})).toMatchObject({
    code: 1,
    stdout: expect.stringContaining('broken at entry 2'),
  });
});

it('imports with an upload-only token, which can do nothing else', async () => {
  const feed = await world.api.feed();
  const { token } = await json('token add pipeline --role uploader');
  const asUploader = (...args: string[]) =>
    patchtide(args, { PATCHTIDE_URL: world.api.url, PATCHTIDE_TOKEN: token });
  expect(await asUploader('import', packagePath('examples', 'advisories.csv'), '--feed', feed)).toMatchObject(
    { code: 0 },
  );
  expect(await asUploader('status')).toMatchObject({
    code: 1,
    stderr: expect.stringContaining('needs the role viewer'),
  });
});

it("pushes a system's inventory with an upload-only token, and says what no feed covers", async () => {
  const group = await world.api.group();
  const root = world.home.file('root');
  for (const folder of ['etc', 'var/lib/dpkg']) mkdirSync(`${root}/${folder}`, { recursive: true });
  writeFileSync(`${root}/etc/os-release`, 'ID=debian\nVERSION_ID="12"\n');
  writeFileSync(`${root}/var/lib/dpkg/status`, dpkgStatus({ widget: '1.0' }));
  const { token } = await world.api.post('/tokens', { name: 'hosts', role: 'uploader' });
  const args = ['inventory', 'push', '--group', group.name, '--root', root, '--host', 'web-1'];
  expect(await patchtide(args, { PATCHTIDE_URL: world.api.url, PATCHTIDE_TOKEN: token })).toMatchObject({
    code: 0,
    stdout: expect.stringContaining('No feed of the group covers Debian:12'),
  });

  await group.upload(
    osv('HOST-1', world.in(-900), 'LOW', { affected: [affected('Debian:12', 'widget', '1.1')] }),
  );
  expect(await text('group pending', group.name)).toMatch(/HOST-1.*web-1 +widget +1 \(low, by/);
});

it('sets windows, deadlines, approval and a rollout, and takes a cycle through approval', async () => {
  const group = await world.api.group({ executor: 'record' });
  await group.upload(world.advisories(1, 'high'));
  const flags = '--deadline high=400 --approval always --hosts a,b --canary a --batch 50% --soak 0';
  expect(
    await json(`group set ${group.name} ${flags} --window`, '2nd-tuesday+4 22:00 4h Europe/London'),
  ).toMatchObject({
    windows: [{ days: { nth: 2, weekday: 'tuesday', offsetDays: 4 }, start: '22:00', durationMinutes: 240 }],
    deadlines: { days: { high: 400 } },
    rollout: { canary: ['a'], batch: '50%' },
  });
  expect(await text('group windows', group.name)).toContain('2030-03-16 22:00:00 UTC');
  expect(await text('group freeze --from 2030-06-01 --until 2030-06-08', group.name)).toContain(
    'Freezes: 2030-06-01 00:00:00 UTC to 2030-06-08',
  );
  expect(await text('group show', group.name)).toMatch(
    /2nd tuesday \+4 days 22:00[^]*2030-06-01[^]*canary a/,
  );

  const { id } = await json('group run', group.name);
  await text(`cycle approve ${id}`);
  expect(await text(`cycle show ${id} --follow`)).toMatch(
    /batch 1: patch\npatched[^]*batch 2: patch[^]*b +2 +succeeded/,
  );
  expect(await text('compliance', group.name)).toContain('1 met, 0 missed');
});

it("takes a feed's setting back, and leaves the others", async () => {
  await world.api.post('/feeds', {
    name: 'legacy',
    kind: 'push',
    encoding: 'windows-1252',
    staleAfterHours: 3,
    dateOrder: 'day-first',
  });
  const { encoding, staleAfterHours, dateOrder } = await json('feed set legacy --unset encoding,stale-after');
  expect([encoding, staleAfterHours, dateOrder]).toEqual([undefined, undefined, 'day-first']);
});

it.each([
  ['feed add debain', 'not a preset'],
  ['feed set legacy --unset url', 'one or more of: credential'],
  ['feed set legacy --encoding utf-8 --unset encoding', 'not both'],
  ['import missing.json --feed vendor', 'missing.json does not exist'],
  ['inspect missing.json', 'missing.json'],
  ['status nobody', 'no group named nobody'],
  ['group remove web', 'Add --yes'],
  ['serve --role pilot', 'The roles are'],
])('says what is wrong with %s', async (line, cause) => {
  expect(await run(line)).toMatchObject({ code: 1, stdout: '', stderr: expect.stringContaining(cause) });
});

it('says how to start a server when none has run', async () => {
  const answer = await patchtide(['status', '--json'], { PATCHTIDE_HOME: world.home.file('unused') });
  expect(JSON.parse(answer.stdout).error).toContain('patchtide serve');
  expect(answer.code).toBe(1);
});

it("shows both triggers in the demo, on labelled data and apart from the user's own", async () => {
  const [own, temporary] = [world.home.file('own'), world.home.file('temporary')];
  for (const folder of [own, temporary]) mkdirSync(folder);
  const environment = { PATCHTIDE_HOME: own, DATABASE_URL: world.databaseUrl, TMPDIR: temporary };
  const { code, stdout, stderr } = await patchtide(['demo', '--seconds-per-day', '0', '--json'], environment);

  expect([code, stderr]).toEqual([0, expect.stringContaining('GENERATED')]);
  expect(JSON.parse(stdout)).toMatchObject({
    cycles: [
      { trigger: 'time', state: 'succeeded' },
      { trigger: 'severity', state: 'succeeded' },
    ],
    audit: { valid: true },
  });
  expect([readdirSync(own), readdirSync(temporary)]).toEqual([[], []]);
  expect((await world.api.call('GET', '/groups/demo')).status).toBe(404);
});
