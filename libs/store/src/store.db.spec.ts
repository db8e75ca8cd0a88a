import { Log } from '#libs/log';
import { createDatabase } from '../../../test/support/database.js';
import { type Database, Store } from './store.js';

it('has the server end a transaction that stands idle with its locks, but not a snapshot', async () => {
  const store = await Store.open(await createDatabase(), new Log('silent'));
  const limit = (tx: Database) =>
    tx.$queryRaw`SELECT current_setting('idle_in_transaction_session_timeout') AS limit`;
  expect(await store.snapshot(limit)).toEqual([{ limit: '0' }]);
  expect(await store.transaction(limit)).toEqual([{ limit: '30s' }]);
  await store.close();
});
