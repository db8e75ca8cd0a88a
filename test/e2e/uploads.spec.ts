import { request } from 'node:http';
import { readdirSync } from 'node:fs';
import { ADMIN_TOKEN } from '../support/api.js';
import { tarGz } from '../support/archive.js';
import { osv } from '../support/osv.js';
import { RunningService } from '../support/running-service.js';
import { sendThenRead } from '../support/send-then-read.js';
import { eventually } from '../support/waiting.js';

const world = RunningService.forSuite({ PATCHTIDE_MAX_UPLOAD_MB: '1' });
const record = (id: string, fields = {}) => JSON.stringify(osv(id, world.in(-1), 'HIGH', fields));
const send = (feed: string, body: unknown, query = '', headers = {}) =>
  world.api.call('POST', `/feeds/${feed}/documents${query}`, body, headers);

/** Changes whenever a row is written, even with the same values. */
function footprint() {
  return world.sql(`
    SELECT (SELECT array_agg(xmin::text ORDER BY id) FROM advisory), (SELECT count(*) FROM audit_entry) AS audit,
      (SELECT count(*) FROM rejected_document) AS rejected, (SELECT sum(revision) FROM feed)`);
}

it('sets a bad document aside with its name and reason, and loads the rest', async () => {
  const feed = await world.api.feed();
  const archive = await tarGz({ 'a.json': record('A-1'), 'broken.json': '{"id": ', 'b.json': record('B-1') });
  expect(await world.api.upload(feed, archive)).toMatchObject({ added: 2, rejectedCount: 1 });
  expect(await world.api.items(`/feeds/${feed}/rejected`)).toMatchObject([
    { document: expect.stringContaining('broken.json'), reason: expect.stringContaining('JSON') },
  ]);
  expect(await world.api.get(`/feeds/${feed}`)).toMatchObject({
    health: 'ok',
    advisoryCount: 2,
    rejectedCount: 1,
  });

  const before = await footprint();
  expect(await world.api.upload(feed, archive)).toMatchObject({ added: 0, revised: 0, unchanged: 2 });
  expect(await footprint()).toEqual(before);

  await world.api.ok('DELETE', `/feeds/${feed}/rejected`);
  expect(await world.api.items(`/feeds/${feed}/rejected`)).toEqual([]);
});

it('takes a document off the set-aside list once it loads', async () => {
  const feed = await world.api.feed();
  expect(await send(feed, '{"id": ', '?filename=one.json')).toMatchObject({
    status: 422,
    body: { rejected: [{ document: 'one.json' }] },
  });
  expect(await world.api.get(`/feeds/${feed}`)).toMatchObject({ health: 'failing', rejectedCount: 1 });
  await send(feed, record('ONE-1'), '?filename=one.json');
  expect(await world.api.get(`/feeds/${feed}`)).toMatchObject({
    health: 'ok',
    rejectedCount: 0,
    lastError: null,
  });
});

it('keeps a new wording without making a revision', async () => {
  const feed = await world.api.feed();
  await world.api.upload(feed, record('WORDS-1'));
  const result = await world.api.upload(
    feed,
    record('WORDS-1', { summary: 'Better words', modified: world.in(0) }),
  );
  expect(result).toMatchObject({ revised: 0, unchanged: 1 });
  expect(await world.api.get(`/feeds/${feed}/advisories/WORDS-1`)).toMatchObject({
    title: 'Better words',
    revision: 1,
  });
});

it('keeps the latest of several revisions in one release, whatever their order', async () => {
  const feed = await world.api.feed();
  const newer = osv('TWICE-1', world.in(-1), 'CRITICAL', { modified: world.in(0) });
  const archive = await tarGz({ 'a.json': JSON.stringify(newer), 'b.json': record('TWICE-1') });
  expect(await world.api.upload(feed, archive)).toMatchObject({ added: 1, outdated: 1 });
  expect(await world.api.upload(feed, archive)).toMatchObject({ revised: 0, unchanged: 1, outdated: 1 });
  expect(await world.api.items(`/advisories?feed=${feed}`)).toMatchObject([
    { id: 'TWICE-1', band: 'critical' },
  ]);
});

it('joins the rows that a list gives for one advisory', async () => {
  const feed = await world.api.feed();
  const list = 'id,published,severity,package\nROWS-1,2030-01-01,high,left\nROWS-1,2030-01-01,low,right\n';
  expect(await world.api.upload(feed, list)).toMatchObject({ added: 1, outdated: 1 });
  expect(await world.api.get(`/feeds/${feed}/advisories/ROWS-1`)).toMatchObject({
    band: 'high',
    affected: [{ package: 'left' }, { package: 'right' }],
  });
  expect(await world.api.upload(feed, list)).toMatchObject({ revised: 0, unchanged: 1 });
});

it('revises more advisories than fit one batch', async () => {
  const feed = await world.api.feed();
  const rows = world.advisories(1200, 'low');
  await world.api.upload(feed, rows);
  expect(
    await world.api.upload(
      feed,
      rows.map((row) => ({ ...row, severity: 'high' })),
    ),
  ).toMatchObject({ added: 0, revised: 1200 });
  expect(await world.api.items(`/advisories?feed=${feed}&band=high`)).toHaveLength(1200);
  expect(await world.api.get('/audit/verify')).toMatchObject({ valid: true });
});

it('stores each advisory once when the same file comes in several times at once', async () => {
  const feed = await world.api.feed();
  const rows = world.advisories(50, 'low');
  const results = await Promise.all([1, 2, 3, 4].map(() => world.api.upload(feed, rows)));
  expect(results.map(({ added }) => added).sort()).toEqual([0, 0, 0, 50]);
  expect((await world.api.get(`/feeds/${feed}`)).advisoryCount).toBe(50);
});

it('stores nothing of a cut archive', async () => {
  const feed = await world.api.feed();
  const files = Object.fromEntries(Array.from({ length: 2000 }, (_, n) => [`${n}.json`, record(`CUT-${n}`)]));
  const archive = await tarGz(files);
  expect((await send(feed, archive.subarray(0, archive.length - 500))).status).toBe(422);
  expect(await world.api.get(`/feeds/${feed}`)).toMatchObject({ health: 'failing', advisoryCount: 0 });
  expect(await world.api.items(`/advisories?feed=${feed}`)).toEqual([]);
});

it('stores nothing of an upload that breaks off', async () => {
  const feed = await world.api.feed();
  const scratch = () => readdirSync(world.home.file('scratch'));
  const upload = request(`${world.api.url}/api/v1/feeds/${feed}/documents`, {
    method: 'POST',
    headers: { authorization: `Bearer ${ADMIN_TOKEN}` },
  });
  upload.on('error', () => undefined).write('id,published\nHALF-1,2030-01-01\n');
  await eventually('the upload to begin', () => scratch().length > 0);
  upload.destroy();
  await eventually('the upload to be dropped', () => scratch().length === 0);
  expect((await world.api.get(`/feeds/${feed}`)).advisoryCount).toBe(0);
});

it.each([
  'application/json',
  'application/x-www-form-urlencoded',
  'text/plain',
  'application/gzip',
  'nonsense',
])('reads the body by its content when it is labelled %s', async (type) => {
  expect(
    (await send(await world.api.feed(), record('TYPE-1'), '', { 'content-type': type })).body.added,
  ).toBe(1);
});

it('keeps awkward text as text', async () => {
  const feed = await world.api.feed();
  const summary = `Robert'); DROP TABLE advisory;-- \\ "quoted" {a,b} \u{1F600} \u0000 \uD800`;
  await world.api.upload(feed, record('TEXT-1', { summary, aliases: ['a"b\\c,{d}'] }));
  const stored = await world.api.get(`/feeds/${feed}/advisories/TEXT-1`);
  expect(stored.title).toContain(`Robert'); DROP TABLE advisory;-- \\ "quoted" {a,b} \u{1F600}`);
  expect(stored.aliases).toEqual(['a"b\\c,{d}']);
});

it('never guesses day against month, and takes the order from the request or the feed', async () => {
  const feed = await world.api.feed();
  const list = 'id,published\nDATE-1,01/02/2030\n';
  const published = async () => (await world.api.get(`/feeds/${feed}/advisories/DATE-1`)).published;
  expect((await send(feed, list)).status).toBe(422);
  await send(feed, list, '?dateOrder=day-first');
  expect(await published()).toBe('2030-02-01T00:00:00.000Z');
  await world.api.ok('PATCH', `/feeds/${feed}`, { dateOrder: 'month-first' });
  await send(feed, list);
  expect(await published()).toBe('2030-01-02T00:00:00.000Z');
});

it.each([
  ['', {}, 400, 'is empty'],
  ['x'.repeat(3_000_000), {}, 413, 'over 1 MB'],
  ['--a', { 'content-type': 'multipart/form-data; boundary=a' }, 400, '--data-binary'],
])('refuses a body that it cannot take (%#)', async (body, headers, status, cause) => {
  const answer = await send(await world.api.feed(), body, '', headers);
  expect(answer).toMatchObject({ status, body: { detail: expect.stringContaining(cause) } });
});

describe.each(['keep-alive', 'close'])('a sender that reads only when it has sent all (%s)', (connection) => {
  // More than the sockets' buffers hold, so the refusal always comes while it still sends.
  const body = Buffer.alloc(32 * 2 ** 20, 'x');
  const stated = { 'content-length': body.length };

  it.each([
    ['an upload of a stated length', '/feeds/FEED/documents', stated, 413],
    ['an upload in chunks', '/feeds/FEED/documents', {}, 413],
    ['a JSON body of a stated length', '/groups', stated, 413],
    ['a JSON body in chunks', '/groups', {}, 413],
    ['a wrong token', '/feeds/FEED/documents', { authorization: 'Bearer wrong' }, 401],
    ['an unknown feed', '/feeds/unknown/documents', {}, 404],
    ['a malformed path', '/feeds/%zz/documents', {}, 400],
  ])('gets the refusal of %s', async (_, path, headers, status) => {
    const url = `${world.api.url}/api/v1${path.replace('FEED', await world.api.feed())}`;
    const answer = await sendThenRead(
      url,
      { authorization: `Bearer ${ADMIN_TOKEN}`, connection, ...headers },
      body,
    );
    expect(answer).toMatchObject({ status, detail: expect.any(String) });
  });
});
