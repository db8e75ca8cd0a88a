import { createHash } from 'node:crypto';
import { verifyExport } from '#libs/audit';
import { Api, type GroupHandle } from '../support/api.js';
import { RunningService } from '../support/running-service.js';

const world = RunningService.forSuite();
let group: GroupHandle;
let lines: string[];

const FAILING_APPENDS = 'ALTER TABLE audit_entry ADD CONSTRAINT refuse_all CHECK (false) NOT VALID';

async function asOwner(sql: string) {
  await world.sql(`SET session_replication_role = replica; ${sql}`);
}

beforeAll(async () => {
  group = await world.api.group({ executor: 'record' });
  await group.upload(world.advisories(6, 'critical'));
  await world.settled(group);
  await world.goTo(world.in(1));
  const { token } = await world.api.post('/tokens', { name: 'night-shift', role: 'operator' });
  await new Api(world.api.url, token).post(`${group.path}/pause`, {
    reason: 'Größe \u2028 "quoted" \u{1F600}',
  });
  await Promise.all(Array.from({ length: 20 }, () => world.api.group()));
  await world.decided();
  lines = (await world.api.get('/audit/export')).trimEnd().split('\n');
});

it('filters by group, actor, kind and time', async () => {
  const kinds = async (query: string) =>
    (await world.api.items(`/audit?order=oldest&${query}`)).map(({ kind }) => kind);
  expect(await kinds(`group=${group.name}&kind=cycle`)).toEqual(['cycle.started', 'cycle.succeeded']);
  expect(await kinds('actor=night-shift')).toEqual(['group.paused']);
  expect(await kinds(`kind=token.created&from=${world.in(0)}`)).toHaveLength(1);
  expect(await kinds(`group=${group.name}&kind=group&to=${world.in(0)}`)).toEqual(['group.created']);
});

it.each(['oldest', 'newest'])(
  'pages without a gap or a repeat, %s first, and agrees with the export',
  async (order) => {
    const entries = [];
    for (let cursor: string | null = ''; cursor !== null;) {
      const page: any = await world.api.get(`/audit?order=${order}&limit=7${cursor && `&cursor=${cursor}`}`);
      entries.push(...page.items);
      cursor = page.nextCursor;
    }
    expect(order === 'oldest' ? entries : entries.reverse()).toEqual(lines.map((line) => JSON.parse(line)));
  },
);

it('stays one chain under concurrent writers, live and exported', async () => {
  const expected = {
    valid: true,
    entries: lines.length,
    headHash: JSON.parse(lines.at(-1)!).hash,
    firstBad: null,
    recomputed: null,
  };
  expect(await world.api.get('/audit/verify')).toMatchObject(expected);
  expect(await verifyExport(lines)).toEqual({ ...expected, signed: null });
});

it('can be checked with nothing but SHA-256', () => {
  for (const line of lines) {
    const [, content, hash] = /^(.*),"hash":"(\w+)"}$/s.exec(line)!;
    expect(createHash('sha256').update(`${content}}`).digest('hex')).toBe(hash);
  }
});

it.each([
  ['edited', () => lines.with(4, lines[4]!.replace('"message":"', '"message":"x')), 5],
  ['given a field', () => lines.with(4, lines[4]!.replace('{', '{"approved":true,')), 5],
  ['removed', () => lines.toSpliced(4, 1), 5],
  ['reordered', () => lines.with(4, lines[5]!).with(5, lines[4]!), 5],
  ['cut short', () => lines.with(4, lines[4]!.slice(0, 50)), 5],
  [
    'edited and hashed again',
    () => lines.with(4, rehashed(lines[4]!.replace('"message":"', '"message":"x'))),
    6,
  ],
  ['missing at the start', () => lines.slice(1), 1],
  ['missing altogether', () => [], 1],
])('names the first bad entry of an export when one is %s', async (_, tamper, seq) => {
  expect(await verifyExport(tamper())).toMatchObject({ valid: false, firstBad: { seq } });
});

function rehashed(line: string) {
  const content = line.replace(/,"hash":"\w+"}$/, '');
  return `${content},"hash":"${createHash('sha256').update(`${content}}`).digest('hex')}"}`;
}

it.each(["UPDATE audit_entry SET actor = 'x'", 'DELETE FROM audit_entry', 'TRUNCATE audit_entry'])(
  'refuses %s',
  async (sql) => {
    await expect(world.sql(sql)).rejects.toThrow('append-only');
  },
);

it('commits with the change that it records, or neither does', async () => {
  await world.sql(FAILING_APPENDS);
  const answers = [
    await world.api.call('PATCH', group.path, { costs: { setup: 1 } }),
    await world.api.call('POST', `/feeds/${group.feed}/documents`, world.advisories(1, 'low')),
  ];
  await world.sql('ALTER TABLE audit_entry DROP CONSTRAINT refuse_all');
  expect(answers.map(({ status }) => status)).toEqual([500, 500]);
  expect(await group.status()).toMatchObject({ settingsVersion: 1, pendingCount: 0 });
});

it('finds what the owner of the database changes behind the trigger', async () => {
  const firstBad = async () => (await world.api.get('/audit/verify')).firstBad;
  await asOwner('DELETE FROM audit_entry WHERE seq = 9');
  expect(await firstBad()).toMatchObject({ seq: 9, reason: expect.stringContaining('missing') });
  await asOwner("UPDATE audit_entry SET actor = 'someone-else' WHERE seq = 7");
  expect(await firstBad()).toMatchObject({ seq: 7, reason: expect.stringContaining('columns') });
  await asOwner(`UPDATE audit_entry SET entry = replace(entry, '"message":"', '"message":"x') WHERE seq = 3`);
  expect(await firstBad()).toMatchObject({ seq: 3, reason: expect.stringContaining('hash') });
});
