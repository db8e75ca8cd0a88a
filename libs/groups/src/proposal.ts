import { isDeepStrictEqual } from 'node:util';
import { DAY_MS, later } from '#libs/clock';
import type { Config } from '#libs/config';
import { invalidInput, Refusal } from '#libs/errors';
import { mergePatch } from '#libs/fields';
import type { Thresholds } from '#libs/policy';
import type { Database, FeedRow } from '#libs/store';
import type { StrategyKind } from '#libs/strategy';
import { checkDeclared } from './declared.js';
import type { Group } from './group.js';
import { planAhead } from './planning.js';
import { type GroupChange, type GroupView, pinnableIn, type Settings, settingsSchema } from './settings.js';

/** The group as it would be after a change. Saving and what-if share this, so they cannot disagree. */
export async function propose(
  db: Database,
  group: Group,
  change: GroupChange,
  config: Config,
  now: Date,
): Promise<Group> {
  const proposed = await withChange(db, group, change, now);
  const { settings } = proposed;
  const changes = (...keys: (keyof Settings)[]): boolean => differIn(group.settings, settings, keys);
  if (changes('executor', 'rollout', 'notifications')) checkDeclared(settings, config);
  if (changes('feeds', 'filters', 'costs', 'policy', 'weights', 'severity', 'windows', 'freezes')) {
    return { ...proposed, ...(await planAhead(db, proposed, now)) };
  }
  // Only the adaptive policy plans with what an early cycle is allowed to do.
  const isCourseStale = settings.policy.kind === 'adaptive' && changes('outsideWindow');
  return isCourseStale ? { ...proposed, ...(await planAhead(db, proposed, now)) } : proposed;
}

/** The settings and feeds after a change, with no new plan. */
export async function withChange(db: Database, group: Group, change: GroupChange, now: Date): Promise<Group> {
  const { version, reason, name, createdAt, ...patch } = change;
  if (name !== undefined && name !== group.name) throw new Refusal('invalid', 'name: cannot be changed');
  if (version !== undefined && version !== group.version) throw staleVersion('conflict', group, version);

  const result = settingsSchema.safeParse(mergePatch(withoutStalePins(group.settings, change), patch));
  if (!result.success) throw invalidInput(result.error.issues);
  const settings = result.data;
  if (!differIn(group.settings, settings, ['feeds', 'filters', 'since'])) return { ...group, settings };

  checkSince(settings, now);
  const feeds = (await findFeeds(db, settings)).map((feed) => ({ feed, seenRevision: 0 }));
  return { ...group, settings, feeds };
}

function differIn(one: Settings, other: Settings, keys: (keyof Settings)[]): boolean {
  return keys.some((key) => !isDeepStrictEqual(one[key], other[key]));
}

export function staleVersion(kind: 'conflict' | 'stale-version', group: Group, edited: number): Refusal {
  return new Refusal(
    kind,
    `You edited version ${edited} of group ${group.name}, but version ${group.version} is current. ` +
      'Nothing was saved. Look at the current settings and try again.',
    { currentVersion: group.version },
  );
}

/** Pins that the new policy has no use for go with the old one. */
function withoutStalePins(settings: Settings, change: GroupChange): Settings {
  const { thresholds, ...policy } = settings.policy;
  if (!thresholds) return settings;
  const { kind = policy.kind } = (change.policy ?? {}) as { kind?: StrategyKind | null };
  const used = pinnableIn(kind ?? 'hybrid');
  const kept = Object.entries(thresholds).filter(([name]) => used.includes(name as keyof Thresholds));
  return {
    ...settings,
    policy: kept.length > 0 ? { ...policy, thresholds: Object.fromEntries(kept) } : policy,
  };
}

/** A slip in the year would silently stop all patching. A day's leeway allows for time zones. */
export function checkSince({ since }: Settings, now: Date): void {
  if (new Date(since) > later(now, DAY_MS)) {
    throw new Refusal(
      'invalid',
      'since: is when the group was last fully patched, so it cannot be in the future',
    );
  }
}

export async function findFeeds(db: Database, { feeds: names }: Settings): Promise<FeedRow[]> {
  const feeds = await db.feed.findMany({ where: { name: { in: names } }, orderBy: { id: 'asc' } });
  const missing = names.filter((name) => !feeds.some((feed) => feed.name === name));
  if (missing.length > 0) throw new Refusal('invalid', `feeds: there is no feed named ${missing.join(', ')}`);
  return feeds;
}

export function toView({
  name,
  version,
  createdAt,
  settings,
}: Pick<Group, 'name' | 'version' | 'createdAt' | 'settings'>): GroupView {
  return { name, version, ...settings, createdAt: createdAt.toISOString() };
}
