import { DAY_MS } from '#libs/clock';
import { milliseconds, percentile } from '../figures.js';
import { advisoryId, cveOf, range } from '../invented.js';

const WARM_UP_CALLS = 3;
const CALLS = 40;

/** Every status and list route, with its filters. Each call fills in other values. */
export const ROUTES = [
  '/groups/{group}/status',
  '/statuses?cursor={groupId}',
  '/statuses?alerting=true',
  '/groups?cursor={groupId}',
  '/groups/{group}/pending',
  '/groups/{group}/cycles',
  '/groups/{group}/hosts',
  '/groups/{group}/versions',
  '/groups/{group}/exclusions',
  '/groups/{group}/windows',
  '/groups/{group}/timeline',
  '/groups/{group}/advisories/{patched}/story',
  '/cycles',
  '/cycles?state=failed',
  '/feeds',
  '/feeds/{feed}/rejected',
  '/advisories',
  '/advisories?feed={feed}',
  '/advisories?feed={feed}&band=critical',
  '/advisories?band=unrated',
  '/advisories?id={advisory}',
  '/advisories?cve={cve}',
  '/audit?cursor={seq}',
  '/audit?group={group}',
  '/audit?kind=cycle',
  '/audit?kind=feed',
  '/audit?actor=nobody',
  '/audit?to={time}',
  '/audit?from={time}&order=oldest',
  '/audit?q=pending',
  '/audit?q=inventory+succeeded',
  '/audit?q=unheard',
  '/audit?q=pending&group={group}',
  '/audit?advisory={patched}',
  '/audit?cycle={cycle}',
  '/audit/verification',
  '/audit/checkpoints',
  '/compliance/records',
  '/compliance/records?deadline=missed',
  '/compliance/summary',
  '/compliance?group={group}',
  '/notifications',
  '/tokens',
  '/metrics',
];
export const BACKLOG_ROUTES = ['/groups/backlog/status', '/groups/backlog/pending?cursor={row}'];

/** The values for each call, spread over the whole estate. */
export async function findValues(service, size) {
  const values = [];
  for (const call of range(WARM_UP_CALLS + CALLS)) {
    const share = (call * 0.618034) % 1;
    const { rows } = await service.database.query(
      `SELECT g.name AS "group", g.settings->'feeds'->>0 AS feed, r.advisory AS patched, r.cycle_id AS cycle
       FROM patch_group g JOIN patch_record r ON r.group_id = g.id AND r.is_patched WHERE g.id = $1 LIMIT 1`,
      [1 + Math.floor(share * size.groups)],
    );
    const [feed, number] = [call % 10, Math.floor((share * size.advisories) / 10)];
    values.push({
      ...rows[0],
      // Every page is a full one.
      groupId: Math.floor(share * (size.groups - 100)),
      advisory: advisoryId(feed, number),
      cve: cveOf(feed, number),
      row: Math.floor(share * size.advisories * 0.9),
      seq: 101 + Math.floor(share * size.auditEntries),
      time: new Date(Date.now() - share * 365 * DAY_MS).toISOString(),
    });
  }
  return values;
}

/** One call at a time, until the whole answer has been read. */
export async function p95Ms(service, route, values) {
  const times = [];
  for (const value of values) {
    const path = route.replace(/\{(\w+)\}/g, (_, name) => value[name]);
    times.push(await milliseconds(() => service.call('GET', path)));
  }
  return percentile(times.slice(WARM_UP_CALLS), 0.95);
}
