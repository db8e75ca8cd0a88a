import type { Api } from '../support/api.js';

// Worked out afresh at each request, so a later release may word or refine them.
const DERIVED = ['warning', 'warnings', 'alerts'];
const STATUS_FIELDS = [
  'state',
  'cumulativeSeverity',
  'pendingCount',
  'clockStartedAt',
  'nextPlannedAt',
  'openCycleId',
  'heldUntil',
];

/** Everything stored, as the API gives it, by path. */
export async function storedAnswers(api: Api) {
  const answers: Record<string, unknown> = {};
  const keep = async (path: string) => {
    const answer = await api.get(path);
    if (answer.nextCursor) throw new Error(`${path} has more than one page`);
    answers[path] = JSON.parse(
      JSON.stringify(answer, (key, value) => (DERIVED.includes(key) ? undefined : value)),
    );
    return answer.items;
  };

  for (const path of ['/tokens', '/advisories', '/notifications', '/audit/checkpoints']) await keep(path);
  for (const id of ['ACME-56', 'ACME-60']) await keep(`/feeds/vendor/advisories/${id}`);
  for (const { name } of await keep('/feeds')) await keep(`/feeds/${name}/rejected`);
  for (const { id } of await keep('/cycles')) await keep(`/cycles/${id}`);
  for (const { name } of await keep('/groups')) {
    const path = `/groups/${name}`;
    for (const list of ['versions', 'exclusions']) await keep(`${path}/${list}`);
    for (const host of await keep(`${path}/hosts`)) await keep(`${path}/hosts/${host.name}`);
    const status = await api.get(`${path}/status`);
    answers[`${path}/status`] = Object.fromEntries(STATUS_FIELDS.map((field) => [field, status[field]]));
    const { items } = await api.get(`${path}/pending`);
    answers[`${path}/pending`] = { items: items.map(({ id, severity }: any) => ({ id, severity })) };
  }
  await keep('/compliance');
  return answers;
}
