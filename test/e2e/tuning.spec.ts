import { unique } from '../support/api.js';
import { RunningService } from '../support/running-service.js';
import { eventually } from '../support/waiting.js';

const world = RunningService.forSuite();

async function waitingGroup() {
  const group = await world.api.group({ executor: 'record' });
  await group.upload(world.advisories(3, 'critical'));
  expect(await world.settled(group)).toEqual([]);
  return group;
}

describe('a change', () => {
  it('of the setup cost fires a waiting group', async () => {
    const group = await waitingGroup();
    await group.change({ costs: { setup: 400, disruption: 40 } });
    await group.cycleIn('succeeded');
    expect(await group.audit('decision.fire')).toMatchObject([
      { data: { trigger: 'severity', settingsVersion: 2 } },
    ]);
  });

  it('moves the announced date, counted from the start of the clock', async () => {
    const group = await waitingGroup();
    const start = world.in(0);
    await world.goTo(world.in(5));
    await group.change({ policy: { kind: 'time' }, costs: { setup: 2000 } });
    expect(Date.parse((await group.status()).nextPlannedAt) - Date.parse(start)).toBeCloseTo(
      10 * 86_400_000,
      -1,
    );
    await group.change({ costs: { setup: 100 } });
    expect(await world.settled(group)).toEqual(['time succeeded']);
  });

  it('of a weight moves S_k at once and leaves the other settings', async () => {
    const group = await waitingGroup();
    const saved = await group.change({ weights: { critical: 10 } });
    expect(saved).toMatchObject({
      costs: { setup: 4000, disruption: 400 },
      weights: { critical: 10, high: 25 },
    });
    expect((await group.status()).cumulativeSeverity).toBe(30);
    expect((await group.change({ weights: { critical: null } })).weights.critical).toBe(125);
  });

  it('of the policy drops only the pins that the new one does not use', async () => {
    const group = await world.api.group({ policy: { thresholds: { days: 3, severity: 50 } } });
    expect((await group.change({ policy: { kind: 'total' } })).policy.thresholds).toEqual({ severity: 50 });
    await group.change({ policy: { thresholds: null } });
    expect((await group.status()).thresholds.severity).toBeCloseTo(573.63, 2);
  });

  it('of the feeds takes in what the new feed already holds', async () => {
    const group = await waitingGroup();
    const other = await world.api.feed();
    await world.api.upload(other, [{ id: 'OTHER-1', published: world.in(0) }]);
    await group.change({ feeds: [other] });
    expect(await group.pendingIds()).toEqual(['OTHER-1']);
  });

  it('is versioned with who, why, before and after, unless it changes nothing', async () => {
    const group = await world.api.group();
    await group.change({ costs: { setup: 5000 }, reason: 'Overtime' });
    await group.change({ costs: { setup: 5000 } });
    await group.change(await world.api.get(group.path));

    expect(await world.api.items(`${group.path}/versions`)).toMatchObject([
      { version: 2, actor: 'admin', reason: 'Overtime', settings: { costs: { setup: 5000 } } },
      { version: 1, settings: { costs: { setup: 4000 } } },
    ]);
    expect(await group.audit('group.updated')).toMatchObject([
      {
        actor: 'admin',
        message: 'Version 2 changes costs.setup from 4000 to 5000. Reason: Overtime.',
        data: { before: { costs: { setup: 4000 } }, after: { costs: { setup: 5000 } } },
      },
    ]);
  });
});

describe('two people editing at once', () => {
  it('cannot both save over the same version', async () => {
    const group = await world.api.group();
    const edits = [1, 2, 3, 4, 5].map((step) =>
      world.api.call('PATCH', group.path, { version: 1, costs: { setup: 4000 + step } }),
    );
    expect((await Promise.all(edits)).map(({ status }) => status).sort()).toEqual([200, 409, 409, 409, 409]);
    expect((await world.api.get(group.path)).version).toBe(2);
  });

  it('can use the ETag', async () => {
    const group = await world.api.group();
    const ifMatch = { 'if-match': (await world.api.call('GET', group.path)).headers.get('etag')! };
    const first = await world.api.call('PATCH', group.path, { costs: { setup: 1 } }, ifMatch);
    const second = await world.api.call('PATCH', group.path, { costs: { setup: 2 } }, ifMatch);
    expect([first.status, first.headers.get('etag')]).toEqual([200, '"2"']);
    expect(second).toMatchObject({ status: 412, body: { currentVersion: 2 } });
  });

  it('lose nothing when they change different fields without a version', async () => {
    const group = await world.api.group();
    await Promise.all([group.change({ costs: { setup: 1 } }), group.change({ costs: { disruption: 2 } })]);
    expect(await world.api.get(group.path)).toMatchObject({ version: 3, costs: { setup: 1, disruption: 2 } });
  });
});

describe('what-if', () => {
  it('shows what saving then does, and saves nothing', async () => {
    const group = await waitingGroup();
    const entries = (await group.audit()).length;
    const change = { costs: { setup: 400, disruption: 40 } };
    const whatIf = await world.api.post(`${group.path}/what-if`, change);

    expect(whatIf).toMatchObject({ wouldFireNow: true, trigger: 'severity', current: { state: 'watching' } });
    expect(whatIf.costPerDay).toBeLessThan(whatIf.current.costPerDay);
    expect(await world.settled(group)).toEqual([]);
    expect(await group.audit()).toHaveLength(entries);

    await group.change(change);
    expect(await group.status()).toMatchObject({
      thresholds: whatIf.thresholds,
      costPerDay: whatIf.costPerDay,
    });
    expect(await world.settled(group)).toEqual(['severity succeeded']);
  });

  it('knows that a paused group would not fire', async () => {
    const group = await waitingGroup();
    await world.api.post(`${group.path}/pause`);
    const whatIf = await world.api.post(`${group.path}/what-if`, { weights: { critical: 9000 } });
    expect(whatIf).toMatchObject({ wouldFireNow: false, proposed: { cumulativeSeverity: 27_000 } });
  });
});

describe('settings', () => {
  it.each([
    [{ costs: { setup: 0, disruption: 1 } }, 'costs.setup: must be above 0'],
    [{ costs: { setup: 1, disruption: -1 } }, 'costs.disruption: must not be negative'],
    [{ costs: { setup: '4000', disruption: 1 } }, 'costs.setup'],
    [{ policy: { kind: 'monthly-ish' } }, 'policy.kind'],
    [{ policy: { kind: 'time', thresholds: { severity: 5 } } }, 'the time policy has no such threshold'],
    [{ policy: { thresholds: { days: 0 } } }, 'policy.thresholds.days'],
    [{ weights: { severe: 9 } }, 'severe'],
    [{ weights: { low: 0, medium: 0, high: 0, critical: 0, unrated: 0 } }, 'at least one weight'],
    [{ feeds: ['nowhere'] }, 'there is no feed named nowhere'],
    [{ feeds: [] }, 'at least one feed'],
    [{ executor: 'constructor' }, 'not declared'],
    [{ executor: { kind: 'command', run: ['id'] } }, 'executor'],
    [{ since: '2099-01-01' }, 'cannot be in the future'],
    [{ since: '2030-02-30' }, 'since: must be a date'],
    [{ since: '2030-01-01T00:00:00' }, 'a time with a zone'],
    [{ filters: { packages: ['a\0b'] } }, 'NUL'],
    [{ colour: 'blue' }, 'colour'],
  ])('%j is refused for a new group, a change and a what-if', async (fields, cause) => {
    const group = await world.api.group();
    const valid = { name: unique('new'), feeds: [group.feed], costs: { setup: 1, disruption: 1 } };
    for (const answer of [
      await world.api.call('POST', '/groups', { ...valid, ...fields }),
      await world.api.call('PATCH', group.path, fields),
      await world.api.call('POST', `${group.path}/what-if`, fields),
    ]) {
      expect(answer).toMatchObject({ status: 400, body: { detail: expect.stringContaining(cause) } });
    }
    expect((await world.api.get(group.path)).version).toBe(1);
  });

  it.each([
    [{ setup: 1e-9, disruption: 0 }, {}],
    [{ setup: 1e15, disruption: 1e15 }, { arrivalsPerDay: 1e-9 }],
    [
      { setup: 1e15, disruption: 1e-9 },
      { arrivalsPerDay: 1e15, meanSeverity: 1e-9 },
    ],
    [{ setup: 4000, disruption: 400 }, { thresholds: { days: 1e15, severity: 1e15 } }],
    [{ setup: 4000, disruption: 400 }, { thresholds: { days: 300_000 } }],
    [
      { setup: 4000, disruption: 400 },
      { kind: 'emergency', thresholds: { single: 1e15 } },
    ],
  ])('%j with %j, at the edge of the range, still works', async (costs, policy) => {
    const group = await world.api.group({ costs, policy });
    await world.decided();
    expect((await group.status()).explanation).not.toMatch(/NaN|Invalid|undefined/);
    expect(await group.audit('decision')).toHaveLength(1);
    await eventually(
      'the queue to take its job',
      async () => (await world.sql('SELECT FROM outbox_job')).length === 0,
    );
  });
});

it('deletes a group only without an open cycle, and a feed only without a group', async () => {
  const group = await world.api.group();
  await group.upload(world.advisories(6, 'critical'));
  const { id } = await group.cycleIn('waiting');
  expect((await world.api.call('DELETE', `/feeds/${group.feed}`)).status).toBe(409);
  expect((await world.api.call('DELETE', group.path)).status).toBe(409);

  await world.api.post(`/cycles/${id}/outcome`, { outcome: 'succeeded' });
  await world.api.ok('DELETE', group.path);
  await world.api.ok('DELETE', `/feeds/${group.feed}`);
  expect((await world.api.call('GET', group.path)).status).toBe(404);
  expect((await group.audit()).at(-1).kind).toBe('group.deleted');
});
