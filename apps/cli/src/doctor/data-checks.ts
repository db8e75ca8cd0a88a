import { existsSync, readFileSync } from 'node:fs';
import { type Integrity, publicKeyOf } from '#libs/audit';
import { HOUR_MS, later, MINUTE_MS } from '#libs/clock';
import type { Config } from '#libs/config';
import type { Group } from '#libs/groups';
import { counted, instant } from '#libs/phrases';
import { feedHealth } from '#libs/sources';
import type { Database } from '#libs/store';
import type { Notes } from './finding.js';

const MAX_NAMED = 5;

function named(groups: { name: string }[]): string {
  const names = groups.slice(0, MAX_NAMED).map(({ name }) => name);
  return names.join(', ') + (groups.length > MAX_NAMED ? ` and ${groups.length - MAX_NAMED} more` : '');
}

export async function checkGroups(db: Database, config: Config, notes: Notes): Promise<string> {
  const select = { name: true, settings: true, pause: true, hold: true, wakeAt: true };
  const groups = (await db.group.findMany({ select, orderBy: { name: 'asc' } })) as unknown as Group[];
  const report = (how: 'warn' | 'fail', what: string, applies: (group: Group) => unknown): void => {
    const found = groups.filter(applies);
    if (found.length > 0) notes[how](`${what}: ${named(found)}.`);
  };

  const overdue = later(new Date(), -MINUTE_MS);
  report('warn', 'No controller has decided in time for', ({ wakeAt }) => wakeAt && wakeAt < overdue);
  report('warn', 'Paused until someone resumes them', ({ pause }) => pause?.until === null);
  report('warn', 'Waiting for a person to settle a cycle', ({ hold }) => hold?.until === null);
  const { executors, channels } = config.hostFile();
  report('fail', 'These name an executor that patchtide.yaml lacks', ({ settings: { executor, rollout } }) =>
    [executor, rollout.healthCheck].some((name) => name && !executors.has(name)),
  );
  report('fail', 'These name a channel that patchtide.yaml lacks', ({ settings }) =>
    settings.notifications.channels.some((name) => !channels.has(name)),
  );
  return `${counted(groups.length, 'group')}, and none is stuck.`;
}

export async function checkFeeds(db: Database, notes: Notes): Promise<string> {
  const feeds = await db.feed.findMany({ orderBy: { name: 'asc' } });
  for (const { warning } of feeds.map((feed) => feedHealth(feed, new Date())))
    if (warning) notes.warn(warning);
  return `${counted(feeds.length, 'feed')}, and none is stale or failing.`;
}

export function checkSigning(
  { checkpoint, signingFault, lastCheck }: Integrity,
  { auditKeyPath }: Config,
  notes: Notes,
): string {
  if (signingFault) notes.fail(`The controller refuses to sign the audit log. ${signingFault}`);
  if (lastCheck?.valid === false)
    notes.fail('The audit log failed its last check: run `patchtide audit verify`.');
  if (!checkpoint) return 'The audit log has no checkpoint yet.';
  const signed = `The audit log was last signed at ${instant(checkpoint.at)}`;
  if (new Date(checkpoint.at) < later(new Date(), -2 * HOUR_MS))
    notes.warn(`${signed}. Is a controller running?`);
  if (!existsSync(auditKeyPath)) {
    notes.warn(`There is no key at ${auditKeyPath}. A controller here would make a new one.`);
  } else if (publicKeyOf(readFileSync(auditKeyPath, 'utf8')) !== checkpoint.publicKey) {
    notes.warn(`Another key than ${auditKeyPath} signed last. All controllers should share one.`);
  }
  return `${signed}, with the key in ${auditKeyPath}.`;
}
