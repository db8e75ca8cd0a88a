// The entry point of a study process. It reads the history itself, since weighing years of it is also slow.
import workerpool from 'workerpool';
import { type Advice, advise } from '#libs/advice';
import { type Backtest, backtest, type Study, studyGroup, toHtml } from '#libs/backtest';
import { findGroup, withChange } from '#libs/groups';
import { Log } from '#libs/log';
import { Store } from '#libs/store';
import type { AdviceQuery, Assignment } from './request.js';

async function load({ databaseUrl, group: name, now, query }: Assignment): Promise<Study> {
  const store = await Store.open(databaseUrl, new Log('warn'));
  try {
    return await store.snapshot(async (db) => {
      const group = await withChange(db, await findGroup(db, name), query.change ?? {}, new Date(now));
      const { setup, disruption } = group.settings.costs;
      const costs = { setup: query.setupCost ?? setup, disruption: query.disruptionCost ?? disruption };
      return studyGroup(db, { ...group, settings: { ...group.settings, costs } }, query, new Date(now));
    });
  } finally {
    await store.close();
  }
}

// Ctrl-C reaches the whole process group, but the parent decides when this one ends.
process.on('SIGINT', () => undefined);

workerpool.worker({
  backtest: async (assignment: Assignment): Promise<Backtest> => backtest(await load(assignment)),
  report: async (assignment: Assignment): Promise<string> => toHtml(backtest(await load(assignment))),
  advise: async (assignment: Assignment<AdviceQuery>): Promise<Advice> =>
    advise(await load(assignment), assignment.query.seed),
});
