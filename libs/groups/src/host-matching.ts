import { setImmediate as yieldToOthers } from 'node:timers/promises';
import type { Affected } from '#libs/feeds';
import { type Installed, judge } from '#libs/matching';
import { lookupName } from '#libs/patches';
import type { Database } from '#libs/store';
import type { Group } from './group.js';
import type { AdvisoryRecord } from './records.js';

/** What a group's inventories say about one record. */
export interface HostMatch {
  /** Some host has the software, in whatever version. */
  isInstalled: boolean;
  lackingHostIds: Set<number>;
  /** These have the software, but a version is missing or unreadable. */
  unknownHostIds: Set<number>;
  /** The entries that one of those hosts needs. */
  neededEntries: Affected[];
}

type Matchable = Pick<AdvisoryRecord, 'rowId' | 'installedEntries'>;

const RECORDS_PER_TURN = 200;

export async function matchHosts(
  db: Database,
  group: Group,
  records: Matchable[],
): Promise<Map<number, HostMatch>> {
  const names = new Set(records.flatMap((record) => [...entriesByName(record).keys()]));
  const rows =
    names.size === 0
      ? []
      : await db.$queryRaw<{ name: string; item: Installed; hostIds: number[] }[]>`
    SELECT lookup_name AS name, item, host_ids AS "hostIds" FROM installed
    WHERE group_id = ${group.id} AND lookup_name = ANY (${[...names]}::text[])`;
  const installed = groupBy(rows, ({ name }) => name);

  const matches = new Map<number, HostMatch>();
  for (const record of records) {
    const match: HostMatch = {
      isInstalled: false,
      lackingHostIds: new Set(),
      unknownHostIds: new Set(),
      neededEntries: [],
    };
    for (const [name, entries] of entriesByName(record)) {
      for (const { item, hostIds } of installed.get(name) ?? []) {
        const verdict = judge(entries, item);
        match.isInstalled ||= verdict !== 'other-software';
        if (verdict !== 'lacks-fix' && verdict !== 'unknown') continue;
        for (const id of hostIds)
          (verdict === 'unknown' ? match.unknownHostIds : match.lackingHostIds).add(id);
        match.neededEntries.push(...entries.filter((entry) => judge([entry], item) === verdict));
      }
    }
    matches.set(record.rowId, match);
    // A first inventory is judged against the whole history.
    if (matches.size % RECORDS_PER_TURN === 0) await yieldToOthers();
  }
  return matches;
}

function entriesByName({ installedEntries }: Matchable): Map<string, Affected[]> {
  return groupBy(installedEntries ?? [], (entry) => lookupName(entry.package ?? ''));
}

export function groupBy<Item>(items: Item[], keyOf: (item: Item) => string): Map<string, Item[]> {
  const groups = new Map<string, Item[]>();
  for (const item of items) {
    const members = groups.get(keyOf(item)) ?? [];
    members.push(item);
    groups.set(keyOf(item), members);
  }
  return groups;
}
