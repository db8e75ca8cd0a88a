import { createHash } from 'node:crypto';
import type { GroupHandle } from '../support/api.js';
import { ROLE_NAMES, RunningService } from '../support/running-service.js';
import { eventually } from '../support/waiting.js';

const world = RunningService.forSuite();

/** On the database's clock, since the service's is years ahead of it. */
const daysAgo = (days: number) => `now() - interval '${days} days'`;
const outputOf = async (id: number) => (await world.api.get(`/cycles/${id}`)).output;

async function cycleThatEnded(days: number, executor: string) {
  const group = await world.api.group({ executor });
  await group.upload(world.advisories(1, 'low'));
  const { id } = await world.api.post(`${group.path}/cycles`);
  await world.settled(group);
  await world.sql(`UPDATE cycle SET finished_at = ${daysAgo(days)} WHERE id = ${id}`);
  return id as number;
}

async function revise(group: GroupHandle, ids: string[], severity: string) {
  await group.upload(ids.map((id) => ({ id, published: world.in(-90), severity })));
}

it('removes old outputs and revisions, records which, and keeps all else', async () => {
  const [old, recent, unsettled] = await Promise.all([
    cycleThatEnded(401, 'record'),
    cycleThatEnded(399, 'record'),
    cycleThatEnded(401, 'fails-until-gate'),
  ]);
  const group = await world.api.group();
  const ids = Array.from({ length: 501 }, (_, n) => `OLD-${n}`);
  await revise(group, ids, 'low');
  await revise(group, ids, 'medium');
  await revise(group, ['OLD-0'], 'high');
  await world.sql(`UPDATE advisory_revision SET replaced_at = ${daysAgo(31)} WHERE revision = 1`);
  await world.sql(`UPDATE advisory_revision SET replaced_at = ${daysAgo(29)} WHERE revision = 2`);
  const log = await world.sql('SELECT hash FROM audit_entry ORDER BY seq');
  const removals = async (what: string) =>
    (await world.api.items(`/audit?kind=retention.${what}-removed`)).flatMap(({ data }) => data[what]);

  await world.restart(ROLE_NAMES, {
    PATCHTIDE_KEEP_OUTPUT_DAYS: 'forever',
    PATCHTIDE_KEEP_REVISION_DAYS: '30',
  });
  await eventually('the revisions to go', async () => (await removals('revisions')).length === ids.length);
  expect(await removals('revisions')).toContainEqual({ feed: group.feed, advisory: 'OLD-0', revision: 1 });
  expect(await world.api.get(`/feeds/${group.feed}/advisories/OLD-0`)).toMatchObject({
    band: 'high',
    earlierRevisions: [{ band: 'medium' }],
  });
  expect(await outputOf(old)).toBe('patched\n');

  await world.restart();
  await eventually('the output to go', async () => (await removals('outputs')).length > 0);
  const sha256 = createHash('sha256').update('patched\n').digest('hex');
  expect(await removals('outputs')).toEqual([{ cycleId: old, step: 1, bytes: 8, sha256 }]);
  expect(await Promise.all([old, recent, unsettled].map(outputOf))).toEqual([
    expect.stringContaining('Removed because of its age'),
    'patched\n',
    'disk full\n',
  ]);
  expect(await world.sql(`SELECT hash FROM audit_entry ORDER BY seq LIMIT ${log.length}`)).toEqual(log);
  expect(await world.api.get('/audit/verify')).toMatchObject({ valid: true });
});
