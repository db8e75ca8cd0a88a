import { unique } from '../support/api.js';
import { RunningService } from '../support/running-service.js';

const world = RunningService.forSuite();

it.each(['hybrid', 'adaptive', 'monthly'])(
  'previews a group with the %s policy as it then stands, and stores nothing',
  async (kind) => {
    const feed = await world.api.feed();
    const history = Array.from({ length: 40 }, (_, day) =>
      world.advisories(1, 'high', { published: world.in(-day) }),
    );
    await world.api.upload(feed, history.flat());
    const group = {
      name: unique('new'),
      feeds: [feed],
      since: world.in(-3),
      costs: { setup: 4000, disruption: 400 },
      policy: { kind },
    };

    const preview = await world.api.post('/groups/preview', group);
    expect(preview).toMatchObject({ pendingCount: 4, estimates: { arrivalsSource: 'estimated' } });
    expect((await world.api.call('GET', `/groups/${group.name}`)).status).toBe(404);
    await world.api.post('/groups', group);
    expect(await world.api.get(`/groups/${group.name}/status`)).toEqual(preview);
  },
);

it('finds groups by part of their name, with an underscore as itself', async () => {
  const feeds = [await world.api.feed()];
  for (const name of ['Shop_eu', 'shop-eu', 'mail'])
    await world.api.post('/groups', { name, feeds, costs: { setup: 1, disruption: 1 } });
  const found = async (q: string) => (await world.api.items(`/statuses?q=${q}`)).map(({ group }) => group);
  expect([await found('SHOP'), await found('p_e')]).toEqual([['Shop_eu', 'shop-eu'], ['Shop_eu']]);
});

it('lists only the groups with a deadline at risk or a failed cycle as alerting', async () => {
  const deadlines = { days: { low: 5 } };
  const [calm, paused, failed] = [
    await world.api.group({ deadlines }),
    await world.api.group({ deadlines }),
    await world.api.group({ executor: 'fails-until-gate' }),
  ];
  await world.api.post(`${paused.path}/pause`);
  for (const group of [calm, paused, failed]) await group.upload(world.advisories(1, 'low'));
  await world.api.post(`${failed.path}/cycles`);
  await world.settled(failed);
  expect((await world.api.items('/statuses?alerting=true')).map(({ group }) => group)).toEqual([
    paused.name,
    failed.name,
  ]);
});

it('gives the compliance report in parts that agree with the whole', async () => {
  const group = await world.api.group({ deadlines: { days: { low: 2, medium: 30 } } });
  await world.api.post(`${group.path}/pause`);
  const [dropped] = world.advisories(1, 'medium');
  await group.upload([
    dropped,
    ...['low', 'medium', 'high'].flatMap((band, age) =>
      world.advisories(2, band, { published: world.in(-age / 3) }),
    ),
  ]);
  await world.goTo(world.in(0));
  await world.goTo(world.in(3));
  await group.upload([{ ...dropped, withdrawn: world.in(0), modified: world.in(0) }]);
  await world.decided();
  const { id } = await world.api.post(`${group.path}/cycles`);
  await group.cycleIn('waiting');
  await world.api.post(`/cycles/${id}/outcome`, { outcome: 'succeeded' });
  await world.goTo(world.in(1));
  await group.upload(world.advisories(1, 'medium'));
  await world.decided();

  const own = `group=${group.name}`;
  expect(await world.api.get(`/compliance/summary?${own}`)).toMatchObject({
    open: 1,
    patched: 6,
    dropped: 1,
    deadlinesMet: 2,
    deadlinesMissed: 2,
    deadlinesOpen: 1,
  });
  for (const filter of ['', own, `${own}&from=${world.in(-0.5)}`, `${own}&to=${world.in(-0.5)}`]) {
    const { summary, items } = await world.api.get(`/compliance?${filter}`);
    expect(await world.api.get(`/compliance/summary?${filter}`)).toEqual(summary);
    const first = await world.api.get(`/compliance/records?${filter}&limit=3`);
    const rest = first.nextCursor
      ? await world.api.items(`/compliance/records?${filter}&cursor=${first.nextCursor}`)
      : [];
    expect([...first.items, ...rest]).toEqual(items.toReversed());
    expect(await world.api.items(`/compliance/records?${filter}&deadline=missed`)).toEqual(
      items.toReversed().filter(({ deadline }: any) => deadline === 'missed'),
    );
  }
});
